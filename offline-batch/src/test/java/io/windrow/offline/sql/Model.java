package io.windrow.offline.sql;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A query as SQL, and as a slow and plain evaluator that shares no code with the engine. Every
 * model has the columns of {@link Row}, so any can stand inside any other.
 */
sealed interface Model {
  long HOUR = 3_600_000;
  long DAY = 24 * HOUR;

  record Row(int id, String k, String j, Long ts, Long v) {
    List<Object> values() {
      return Arrays.asList(id, k, j, ts, v);
    }

    Row with(Long value) {
      return new Row(id, k, j, ts, value);
    }

    Object get(String column) {
      return values().get(List.of("id", "k", "j", "ts", "v").indexOf(column));
    }
  }

  /** What stands after FROM, JOIN or UNION. */
  String sql();

  /** The rows, given each table's in the order of its file. */
  List<Row> rows(Map<String, List<Row>> tables);

  private static long or(Long value, long otherwise) {
    return value == null ? otherwise : value;
  }

  /** Table {@code d} has no time. */
  record Table(String name) implements Model {
    @Override
    public String sql() {
      return name.equals("d") ? "(SELECT id, k, j, CAST(NULL AS timestamp) AS ts, v FROM d)" : name;
    }

    @Override
    public List<Row> rows(Map<String, List<Row>> tables) {
      return tables.get(name);
    }
  }

  record Filter(Model input, String column, int modulus) implements Model {
    @Override
    public String sql() {
      return "(SELECT * FROM " + input.sql() + " WHERE " + column + " % " + modulus + " != 0)";
    }

    @Override
    public List<Row> rows(Map<String, List<Row>> tables) {
      return input.rows(tables).stream()
          .filter(
              row -> row.get(column) instanceof Number value && value.longValue() % modulus != 0)
          .toList();
    }
  }

  /** Swaps the keys, and moves the time. */
  record Project(Model input, long shift) implements Model {
    @Override
    public String sql() {
      return "(SELECT id, j AS k, k AS j, ts + " + shift + " AS ts, v FROM " + input.sql() + ")";
    }

    @Override
    public List<Row> rows(Map<String, List<Row>> tables) {
      return input.rows(tables).stream()
          .map(
              row ->
                  new Row(
                      row.id(),
                      row.j(),
                      row.k(),
                      row.ts() == null ? null : row.ts() + shift,
                      row.v()))
          .toList();
    }
  }

  record UnionAll(Model first, Model second) implements Model {
    @Override
    public String sql() {
      return "(SELECT * FROM " + first.sql() + " UNION ALL SELECT * FROM " + second.sql() + ")";
    }

    @Override
    public List<Row> rows(Map<String, List<Row>> tables) {
      return Stream.concat(first.rows(tables).stream(), second.rows(tables).stream()).toList();
    }
  }

  /** A {@code start} below 0 is UNBOUNDED, and a {@code lag} of 0 is none. */
  record Window(
      Model input,
      List<Model> unions,
      List<String> keys,
      boolean byDay,
      boolean byTime,
      long start,
      long end,
      int maxSize,
      Set<String> attributes,
      int lag)
      implements Model {
    static final String NO_TIES = "EXCLUDE CURRENT_TIME";
    static final String NOT_ITSELF = "EXCLUDE CURRENT_ROW";
    static final String ONLY_UNIONS = "INSTANCE_NOT_IN_WINDOW";

    @Override
    public String sql() {
      String unit = byTime ? "ms" : "";
      return "(SELECT id, k, j, ts, (coalesce(sum(v) OVER w, -1) * 7 + count(*) OVER w + 100 * coalesce(first_value(id) OVER w, 0)"
          + (lag > 0 ? " + 13 * coalesce(lag(v, " + lag + ") OVER w, 0)" : "")
          + ") % 100003 AS v FROM "
          + input.sql()
          + " WINDOW w AS ("
          + (unions.isEmpty()
              ? ""
              : unions.stream().map(Model::sql).collect(joining(", ", "UNION ", " ")))
          + "PARTITION BY "
          + String.join(", ", keys)
          + " ORDER BY "
          + (byDay ? "date(ts)" : "ts")
          + (byTime ? " ROWS_RANGE" : " ROWS")
          + " BETWEEN "
          + (start < 0 ? "UNBOUNDED" : start + unit)
          + " PRECEDING AND "
          + end
          + unit
          + " PRECEDING"
          + (maxSize > 0 ? " MAXSIZE " + maxSize : "")
          + " "
          + String.join(" ", attributes)
          + "))";
    }

    private long order(Row row) {
      return byDay ? Math.floorDiv(row.ts(), DAY) * DAY : row.ts();
    }

    @Override
    public List<Row> rows(Map<String, List<Row>> tables) {
      List<Row> own = input.rows(tables);
      List<Row> others =
          Lists.reverse(unions).stream().flatMap(union -> union.rows(tables).stream()).toList();
      return IntStream.range(0, own.size())
          .mapToObj(place -> own.get(place).with(value(own.get(place), before(own, place, others))))
          .toList();
    }

    /** The rows of the key that come before one of the input's, in their order. */
    private List<Row> before(List<Row> own, int place, List<Row> others) {
      Row current = own.get(place);
      List<Row> before = new ArrayList<>();
      for (int i = -others.size();
          current.ts() != null && i < (attributes.contains(ONLY_UNIONS) ? 0 : own.size());
          i++) {
        Row row = i < 0 ? others.get(others.size() + i) : own.get(i);
        if (row.ts() != null
            && keys.stream().allMatch(key -> Objects.equals(row.get(key), current.get(key)))
            && (order(row) < order(current)
                || (order(row) == order(current) && i < place && !attributes.contains(NO_TIES)))) {
          before.add(row);
        }
      }
      before.sort(Comparator.comparingLong(this::order));
      return before;
    }

    private long value(Row current, List<Row> before) {
      List<Row> frame = new ArrayList<>();
      for (int i = 0; current.ts() != null && i <= before.size(); i++) {
        Row row = i < before.size() ? before.get(i) : current;
        long distance = byTime ? order(current) - order(row) : before.size() - i;
        if (distance >= end
            && (start < 0 || distance <= start)
            && !(attributes.contains(NOT_ITSELF) && i == before.size())) {
          frame.add(row);
        }
      }
      frame = frame.subList(maxSize > 0 ? Math.max(0, frame.size() - maxSize) : 0, frame.size());
      return (frame.stream().map(Row::v).filter(Objects::nonNull).reduce(Long::sum).orElse(-1L) * 7
              + frame.size()
              + 100L * (frame.isEmpty() ? 0 : frame.get(0).id())
              + 13
                  * (lag > 0 && before.size() >= lag
                      ? or(before.get(before.size() - lag).v(), 0)
                      : 0))
          % 100_003;
    }
  }

  /** A condition of a join over the left row {@code a} and the right row {@code b}. */
  record Link(String sql, BiPredicate<Row, Row> test) {
    static Link equal(String left, String right) {
      return new Link(
          "a." + left + " = b." + right,
          (a, b) -> a.get(left) != null && a.get(left).equals(b.get(right)));
    }

    static Link times(String sql, BiPredicate<Long, Long> test) {
      return new Link(sql, (a, b) -> a.ts() != null && b.ts() != null && test.test(a.ts(), b.ts()));
    }
  }

  /** {@code order} is a column of the right side, or null. */
  record Join(
      Model input, Model right, boolean last, String order, boolean descending, List<Link> links)
      implements Model {
    @Override
    public String sql() {
      return "(SELECT a.id, a.k, a.j, a.ts, (coalesce(a.v, 0) * 3 + coalesce(b.v, -1) + 1000 * coalesce(b.id, 0)) % 100003 AS v FROM "
          + input.sql()
          + " AS a "
          + (last ? "LAST" : "LEFT")
          + " JOIN "
          + right.sql()
          + " AS b"
          + (order == null ? "" : " ORDER BY b." + order + (descending ? " DESC" : ""))
          + links.stream().map(Link::sql).collect(joining(" AND ", " ON ", ")"));
    }

    @Override
    public List<Row> rows(Map<String, List<Row>> tables) {
      List<Row> candidates = new ArrayList<>(right.rows(tables));
      if (order != null) {
        Comparator<Long> values =
            descending ? Comparator.reverseOrder() : Comparator.naturalOrder();
        candidates.sort(
            Comparator.comparing(row -> (Long) row.get(order), Comparator.nullsFirst(values)));
      }
      List<Row> joined = new ArrayList<>();
      for (Row a : input.rows(tables)) {
        List<Row> matches =
            candidates.stream()
                .filter(b -> links.stream().allMatch(link -> link.test().test(a, b)))
                .toList();
        for (Row b :
            matches.isEmpty()
                ? List.of(new Row(0, null, null, null, null))
                : matches.subList(last ? matches.size() - 1 : 0, matches.size())) {
          joined.add(a.with((or(a.v(), 0) * 3 + or(b.v(), -1) + 1000L * b.id()) % 100_003));
        }
      }
      return joined;
    }
  }
}
