package io.windrow.runtime;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A slow, obviously right evaluator of one random window with a join. It shares no code with the
 * engine.
 */
record Reference(
    boolean byTime,
    long start,
    boolean startOpen,
    long end,
    int maxSize,
    boolean union,
    boolean notInWindow,
    boolean excludesTime,
    boolean excludesRow) {
  static final String COLUMNS = "id int, k string, ts bigint, v double, n int";
  static final long UNBOUNDED = -1;

  record Row(int id, String k, Long ts, Double v, Integer n) {
    List<Object> values() {
      return Arrays.asList(id, k, ts, v, n);
    }
  }

  /** Frames reach about {@code scale} rows or time units back. */
  static Reference random(Random random, int scale) {
    long end = random.nextInt(3) == 0 ? random.nextInt(1 + scale / 4) : 0;
    boolean union = random.nextBoolean();
    return new Reference(
        random.nextBoolean(),
        random.nextInt(6) == 0 ? UNBOUNDED : end + scale / 4 + random.nextInt(scale),
        random.nextInt(4) == 0,
        end,
        random.nextInt(4) == 0 ? 1 + random.nextInt(scale) : 0,
        union,
        union && random.nextInt(3) == 0,
        random.nextInt(4) == 0,
        random.nextInt(4) == 0);
  }

  String sql() {
    return "SELECT t.id, count(*) OVER w, sum(t.v) OVER w, avg(t.v) OVER w, min(t.v) OVER w, max(t.n) OVER w, sum_where(t.n, t.v > 0) OVER w,"
        + " distinct_count(t.n) OVER w, var_pop(t.n) OVER w, first_value(t.id) OVER w, nth_value_where(t.id, -2, t.n > 2) OVER w, count_cate(t.v, t.n) OVER w,"
        + " lag(t.id, 2) OVER w, j.id FROM t LAST JOIN u AS j ORDER BY j.ts ON t.k = j.k AND j.ts <= t.ts AND j.n > 1"
        + " WINDOW w AS ("
        + (union ? "UNION (SELECT * FROM u WHERE id % 7 != 0) " : "")
        + "PARTITION BY t.k ORDER BY t.ts "
        + (byTime ? "ROWS_RANGE" : "ROWS")
        + " BETWEEN "
        + (start == UNBOUNDED ? "UNBOUNDED" : start + (startOpen ? " OPEN" : ""))
        + " PRECEDING AND "
        + end
        + " PRECEDING"
        + (maxSize > 0 ? " MAXSIZE " + maxSize : "")
        + (notInWindow ? " INSTANCE_NOT_IN_WINDOW" : "")
        + (excludesTime ? " EXCLUDE CURRENT_TIME" : "")
        + (excludesRow ? " EXCLUDE CURRENT_ROW" : "")
        + ")";
  }

  /** The features of a row. Rows of {@code t} with a greater id arrived after it. */
  List<Object> features(Row current, List<Row> t, List<Row> u) {
    List<Row> before =
        current.ts() == null
            ? List.of()
            : Stream.concat(
                    u.stream().filter(row -> union && row.id() % 7 != 0),
                    t.stream()
                        .filter(
                            row ->
                                !notInWindow
                                    && (row.id() < current.id() || !current.ts().equals(row.ts()))))
                .filter(
                    row ->
                        Objects.equals(row.k(), current.k())
                            && row.ts() != null
                            && row.ts() <= current.ts() - (excludesTime ? 1 : 0))
                .sorted(Comparator.comparing(Row::ts))
                .toList();
    List<Row> frame = new ArrayList<>();
    for (int i = 0; current.ts() != null && i <= before.size(); i++) {
      Row row = i < before.size() ? before.get(i) : current;
      long distance = byTime ? current.ts() - row.ts() : before.size() - i;
      if (distance >= end
          && (start == UNBOUNDED || distance <= start - (startOpen ? 1 : 0))
          && !(excludesRow && i == before.size())) {
        frame.add(row);
      }
    }
    frame = frame.subList(maxSize > 0 ? Math.max(0, frame.size() - maxSize) : 0, frame.size());
    List<Double> vs = frame.stream().map(Row::v).filter(Objects::nonNull).toList();
    List<Integer> ns = frame.stream().map(Row::n).filter(Objects::nonNull).toList();
    List<Row> large = frame.stream().filter(row -> row.n() != null && row.n() > 2).toList();
    return Arrays.asList(
        current.id(),
        (long) frame.size(),
        vs.isEmpty() ? null : sum(vs),
        vs.isEmpty() ? null : sum(vs) / vs.size(),
        vs.stream().min(Double::compare).orElse(null),
        ns.stream().max(Integer::compare).orElse(null),
        frame.stream()
            .filter(row -> row.v() != null && row.v() > 0 && row.n() != null)
            .map(row -> (long) row.n())
            .reduce(Long::sum)
            .orElse(null),
        ns.stream().distinct().count(),
        ns.isEmpty() ? null : variance(ns),
        frame.isEmpty() ? null : frame.get(0).id(),
        large.size() < 2 ? null : large.get(large.size() - 2).id(),
        frame.stream()
            .filter(row -> row.v() != null && row.n() != null)
            .collect(Collectors.groupingBy(Row::n, TreeMap::new, Collectors.counting()))
            .entrySet()
            .stream()
            .map(entry -> entry.getKey() + ":" + entry.getValue())
            .collect(joining(",")),
        before.size() < 2 ? null : before.get(before.size() - 2).id(),
        joined(current, u));
  }

  private static Integer joined(Row current, List<Row> u) {
    return u.stream()
        .filter(
            row ->
                current.k() != null
                    && current.k().equals(row.k())
                    && current.ts() != null
                    && row.ts() != null
                    && row.ts() <= current.ts()
                    && row.n() != null
                    && row.n() > 1)
        .max(Comparator.comparing(Row::ts).thenComparing(Row::id))
        .map(Row::id)
        .orElse(null);
  }

  private static double sum(List<Double> values) {
    double special =
        values.stream().filter(value -> !Double.isFinite(value)).reduce(0.0, Double::sum);
    return special != 0
        ? special
        : Double.parseDouble(
            values.stream()
                .map(BigDecimal::new)
                .reduce(BigDecimal.ZERO, BigDecimal::add)
                .toString());
  }

  private static double variance(List<Integer> values) {
    long n = values.size();
    long sum = values.stream().mapToLong(value -> value).sum();
    long squares = values.stream().mapToLong(value -> (long) value * value).sum();
    return Double.parseDouble(
        BigDecimal.valueOf(n * squares - sum * sum)
            .divide(BigDecimal.valueOf(n * n), new MathContext(60))
            .toString());
  }

  /**
   * Rows with ties, late times, NULLs, sums that cancel, and one value in {@code rarity} that is
   * not finite.
   */
  static Row row(Random random, int id, long clock, List<String> keys, int rarity) {
    List<Double> values = Arrays.asList(null, 1e16, 1.0, -1e16, 0.1, random.nextGaussian());
    List<Double> special = List.of(Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);
    Long ts =
        random.nextInt(25) == 0
            ? null
            : Long.valueOf(clock - (random.nextInt(5) == 0 ? random.nextInt(1 + id) : 0));
    return new Row(
        id,
        keys.get(random.nextInt(keys.size())),
        ts,
        random.nextInt(rarity) == 0
            ? special.get(random.nextInt(3))
            : values.get(random.nextInt(values.size())),
        random.nextInt(8) == 0 ? null : Integer.valueOf(random.nextInt(6)));
  }
}
