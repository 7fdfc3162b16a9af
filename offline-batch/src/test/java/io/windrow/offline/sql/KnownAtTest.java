package io.windrow.offline.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.formats.task.Workers;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Rows come late, twice and corrected. A backfill has to give what requests gave as they came, and
 * requests know nothing of moments: they read whatever is stored.
 */
class KnownAtTest {
  private static final SqlCompiler COMPILER = new SqlCompiler();
  private static final String COLUMNS = " (id int, k int, ts timestamp, v bigint, seen timestamp";
  private static final String KNOWN = ") OPTIONS (known_at = 'seen');";
  private static final String ALL_KINDS =
      "SELECT id, sum(v) OVER w, count(*) OVER w, min(v) OVER w, distinct_count(v) OVER w, stddev(v) OVER w, median(v) OVER w, drawdown(v) OVER w,"
          + " topn_frequency(v, 2) OVER w, first_value(v) OVER w, last_k(v, 3) OVER w, ew_avg(v, 0.5) OVER w, sum_cate(v, id % 3) OVER w, count_where(v, v < at(v, 0)) OVER w FROM t WINDOW w AS ";

  private record Event(String table, int id, int k, long ts, Long v, long seen) {
    List<Object> values() {
      return Arrays.asList(id, k, ts, v, seen);
    }
  }

  private final Engine engine = new Engine(COMPILER);

  private void define(String sql) {
    COMPILER.parse(sql).forEach(parsed -> engine.define(parsed.statement()));
  }

  private static Query query(String sql) {
    return ((Statement.Select) COMPILER.parse(sql).get(0).statement()).query();
  }

  private List<List<Object>> backfill(String sql) {
    return engine.backfill(engine.plan(query(sql), SqlCompiler.Tables.OFFLINE));
  }

  private byte[] encode(Event event) {
    return engine.table(event.table()).layout().encode(event.values());
  }

  /** In the order in which they became known. Times and moments both tie. */
  private static List<Event> events(
      Random random, int count, int keys, double late, double again, int lateness) {
    List<Event> events = new ArrayList<>();
    for (int id = 0; id < count; id++) {
      long ts = 1_000L + id / 2;
      Event event =
          new Event(
              random.nextInt(3) == 0 ? "u" : "t",
              id,
              random.nextInt(keys),
              ts,
              random.nextInt(10) == 0 ? null : Long.valueOf(1 + random.nextInt(40)),
              ts + (random.nextDouble() < late ? random.nextInt(lateness) : 0));
      events.add(event);
      while (random.nextDouble() < again) {
        event =
            random.nextBoolean()
                ? event
                : new Event(
                    event.table(),
                    id,
                    random.nextInt(4) == 0 ? random.nextInt(keys) : event.k(),
                    event.ts() - random.nextInt(3),
                    1L + random.nextInt(40),
                    event.seen() + 1 + random.nextInt(lateness));
        events.add(event);
      }
    }
    events.sort(
        Comparator.comparingLong(Event::seen).thenComparing(event -> event.table().equals("t")));
    return events;
  }

  /** The files are in any order, but for the rows of one moment. */
  private List<Event> file(List<Event> events) {
    List<Event> shuffled =
        events.stream()
            .sorted(Comparator.comparingInt(event -> HashCommon.mix((int) event.seen())))
            .toList();
    List.of("t", "u").forEach(table -> engine.rows(engine.table(table)).clear());
    shuffled.forEach(event -> engine.rows(engine.table(event.table())).add(encode(event)));
    return shuffled;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ALL_KINDS + "(PARTITION BY k ORDER BY ts ROWS_RANGE BETWEEN 60 PRECEDING AND CURRENT ROW)",
        ALL_KINDS + "(PARTITION BY k ORDER BY ts ROWS BETWEEN 30 PRECEDING AND 2 PRECEDING)",
        ALL_KINDS + "(ORDER BY ts ROWS UNBOUNDED PRECEDING)",
        ALL_KINDS
            + "(PARTITION BY k ORDER BY ts ROWS_RANGE 50 PRECEDING MAXSIZE 7 EXCLUDE CURRENT_TIME)",
        ALL_KINDS
            + "(UNION u PARTITION BY k ORDER BY ts ROWS_RANGE BETWEEN 70 PRECEDING AND 3 PRECEDING)",
        ALL_KINDS
            + "(UNION u, (SELECT * FROM u WHERE v > 20) PARTITION BY k ORDER BY ts ROWS 40 PRECEDING EXCLUDE CURRENT_ROW)",
        ALL_KINDS + "(UNION u PARTITION BY k ORDER BY ts ROWS 5 PRECEDING INSTANCE_NOT_IN_WINDOW)",
        ALL_KINDS + "(PARTITION BY k ORDER BY ts, v ROWS 6 PRECEDING)",
        ALL_KINDS + "(PARTITION BY k ORDER BY v ROWS 3 PRECEDING)",
        "SELECT id, lag(v, 2) OVER a, sum(v) OVER b, row_number() OVER a FROM t WHERE id % 5 != 0 WINDOW a AS (PARTITION BY k ORDER BY ts), b AS (ORDER BY ts ROWS_RANGE 9 PRECEDING)",
        "SELECT t.id, u.id FROM t LAST JOIN u ON t.k = u.k",
        "SELECT t.id, u.id FROM t LAST JOIN u ORDER BY u.ts ON t.k = u.k AND u.ts <= t.ts",
        "SELECT t.id, u.id FROM t LAST JOIN u ORDER BY u.v DESC ON t.k = u.k AND u.id % 2 = 0",
        "SELECT t.id, b.id FROM t LAST JOIN t b ORDER BY b.ts ON t.k = b.k AND b.v > 10",
        "SELECT t.id, b.id FROM t LAST JOIN (SELECT * FROM u UNION ALL SELECT * FROM t WHERE v < 5) b ORDER BY b.ts ON t.k = b.k",
        "SELECT t.id, u.id FROM t LEFT JOIN u ON t.k = u.k AND u.v = t.v",
        "SELECT t.id, x.* FROM t, LATERAL (SELECT count(*), max(v), distinct_count(v) FROM u WHERE u.k = t.k AND u.ts <= t.ts AND u.ts > t.ts - 80ms) x",
        "SELECT t.id, x.* FROM t, LATERAL (SELECT count(*), sum(v) FROM t b WHERE b.k = t.k AND b.ts <= t.ts) x",
        "SELECT t.id, x.* FROM t, LATERAL (SELECT count(*), sum(v) FROM u WHERE u.k = t.k) x",
        "SELECT t.id, x.* FROM t LEFT JOIN LATERAL (SELECT id FROM u WHERE u.k = t.k AND u.ts < t.ts ORDER BY ts DESC LIMIT 1) x ON true"
      })
  void aBackfillGivesWhatWasServed(String sql) {
    for (int seed = 0; seed < 6; seed++) {
      boolean keyed = seed % 3 > 0;
      String rest = COLUMNS + (keyed ? ", PRIMARY KEY (id)" : "") + KNOWN;
      define("CREATE TABLE t" + rest + "CREATE TABLE u" + rest);
      List<Event> events =
          events(new Random(seed), 260, 1 + seed % 4, seed < 3 ? 0.05 : 0.7, keyed ? 0.15 : 0, 60);
      RequestPlan plan = engine.deploy(query(sql));
      assertThat(plan.warnings()).isEmpty();

      Map<Event, List<List<Object>>> served = new HashMap<>();
      Map<Integer, Event> standing = new HashMap<>();
      for (Event event : events) {
        Event old = standing.put(event.id(), event);
        if (!event.equals(old)) {
          served.put(
              event, event.table().equals("t") ? engine.request(plan, encode(event)) : List.of());
          List<byte[]> rows = engine.rows(engine.table(event.table()));
          rows.removeIf(row -> old != null && Arrays.equals(row, encode(old)));
          rows.add(encode(event));
        }
      }
      List<List<Object>> expected =
          file(events).stream().distinct().flatMap(event -> served.get(event).stream()).toList();
      if (sql.contains("LEFT JOIN u")) {
        assertThat(backfill(sql)).as("seed %d", seed).containsExactlyInAnyOrderElementsOf(expected);
      } else {
        assertThat(backfill(sql)).as("seed %d", seed).isEqualTo(expected);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"0.05, 0.02, 400", "0.9, 0.3, 3000"})
  void aHeavyKeyThatSpillsIsRightToo(double late, double again, int lateness) {
    define(
        "CREATE TABLE t"
            + COLUMNS
            + ", PRIMARY KEY (id)"
            + KNOWN
            + "CREATE TABLE u"
            + COLUMNS
            + ", PRIMARY KEY (id)"
            + KNOWN);
    List<Event> events =
        events(new Random(7), 14_000, 1, late, again, lateness).stream().distinct().toList();
    Map<Event, List<Object>> expected = new HashMap<>();
    Map<Integer, Event> standing = new HashMap<>();
    Map<Event, Integer> arrival = new HashMap<>();
    Comparator<Event> order = Comparator.comparingLong(Event::ts).thenComparing(arrival::get);
    Map<String, NavigableSet<Event>> stored =
        Map.of("t", new TreeSet<>(order), "u", new TreeSet<>(order));
    for (Event event : events) {
      arrival.put(event, arrival.size());
      NavigableSet<Event> own = stored.get(event.table());
      Optional.ofNullable(standing.put(event.id(), event)).ifPresent(own::remove);
      own.add(event);
      if (event.table().equals("t")) {
        NavigableSet<Event> earlier = own.headSet(event, true).descendingSet();
        List<Long> recent =
            earlier.stream()
                .takeWhile(row -> row.ts() >= event.ts() - 150)
                .map(Event::v)
                .filter(Objects::nonNull)
                .toList();
        expected.put(
            event,
            Arrays.asList(
                recent.stream().reduce(Long::sum).orElse(null),
                recent.stream().distinct().count(),
                earlier.stream().limit(71).map(Event::id).reduce(Math::min).orElseThrow(),
                Optional.ofNullable(stored.get("u").floor(event)).map(Event::id).orElse(null)));
      }
    }
    List<List<Object>> inOrder =
        file(events).stream().map(expected::get).filter(Objects::nonNull).toList();
    engine.budget = new MemoryBudget(200_000);
    engine.workers = Workers.allCores();
    assertThat(
            backfill(
                "SELECT sum(t.v) OVER a, distinct_count(t.v) OVER a, min(t.id) OVER b, u.id FROM t LAST JOIN u ORDER BY u.ts ON t.k = u.k AND u.ts <= t.ts"
                    + " WINDOW a AS (PARTITION BY t.k ORDER BY t.ts ROWS_RANGE 150 PRECEDING), b AS (PARTITION BY t.k ORDER BY t.ts ROWS 70 PRECEDING)"))
        .isEqualTo(inOrder);
  }

  private void corrected() {
    define(
        "CREATE TABLE t"
            + COLUMNS
            + ", PRIMARY KEY (id)"
            + KNOWN
            + "INSERT INTO t VALUES (1, 0, 10, 1, 10), (2, 0, 20, 10, 20), (1, 0, 10, 100, 30), (3, 0, 15, 1000, 40)");
  }

  @Test
  void groupsAndLabelsSeeWhatStandsInTheEnd() {
    corrected();
    assertThat(backfill("SELECT v FROM t")).hasSize(4);
    assertThat(backfill("SELECT sum(v) FROM t")).containsExactly(List.of(1110L));
    assertThat(backfill("SELECT k, count(*) FROM (SELECT * FROM t ORDER BY v LIMIT 9) GROUP BY k"))
        .containsExactly(List.of(0, 3L));
    assertThat(
            backfill(
                "SELECT v, sum(v) OVER (ORDER BY ts), sum(v) OVER (ORDER BY ts ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) FROM t"))
        .containsExactly(
            List.of(10L, 11L, 10L), List.of(100L, 100L, 1110L), List.of(1000L, 1100L, 1010L));
    assertThat(
            backfill(
                "SELECT v FROM t QUALIFY row_number() OVER (PARTITION BY id ORDER BY seen DESC) = 1"))
        .containsExactly(List.of(10L), List.of(100L), List.of(1000L));
  }

  @Test
  void aRowWithoutKnownAtSeesWhatWasKnownAtItsTime() {
    corrected();
    define(
        "CREATE TABLE labels (id int, ts timestamp); INSERT INTO labels VALUES (1, 9), (1, 10), (1, 29), (1, 30); CREATE TABLE ids (id int); INSERT INTO ids VALUES (1)");
    String join = "SELECT t.v FROM labels l LAST JOIN t ON l.id = t.id";
    assertThat(backfill(join))
        .containsExactly(Arrays.asList((Object) null), List.of(1L), List.of(1L), List.of(100L));
    assertThat(engine.deploy(query(join)).warnings()).isEmpty();
    String timeless = "SELECT t.v FROM ids l LAST JOIN t ON l.id = t.id";
    assertThat(backfill(timeless)).containsExactly(List.of(100L));
    assertThat(engine.deploy(query(timeless)).warnings())
        .singleElement()
        .asString()
        .contains("can see the future");
  }

  @Test
  void withoutKnownAtTheLastRowOfAKeyStandsAndARepeatKeepsItsPlace() {
    define(
        "CREATE TABLE p (id int PRIMARY KEY, v int); INSERT INTO p VALUES (1, 1), (2, 2), (3, 3), (1, 4), (2, 2)");
    assertThat(backfill("SELECT * FROM p"))
        .containsExactly(List.of(2, 2), List.of(3, 3), List.of(1, 4));
  }

  @Test
  void warningsSayWhatKnownAtCannotMend() {
    corrected();
    define("CREATE TABLE u" + COLUMNS + KNOWN);
    assertThat(
            engine
                .deploy(
                    query(
                        "SELECT sum(u.v) OVER (PARTITION BY t.k ORDER BY t.ts) FROM t LAST JOIN u ON t.id = u.id"))
                .warnings())
        .singleElement()
        .asString()
        .contains("reads u for stored rows");
    assertThat(
            engine
                .deploy(query("SELECT u.v FROM t LAST JOIN u ON t.k = u.k AND u.ts > t.ts"))
                .warnings())
        .singleElement()
        .asString()
        .contains("asks for later rows");
    String joinedBack =
        "SELECT a.s, b.s FROM (SELECT id, sum(v) OVER (PARTITION BY k ORDER BY ts) AS s FROM %1$s) a LAST JOIN (SELECT id, max(v) OVER (ORDER BY ts) AS s FROM %1$s) b ON a.id = b.id";
    assertThat(engine.deploy(query(joinedBack.formatted("t"))).warnings()).isEmpty();
    assertThat(engine.deploy(query(joinedBack.formatted("u"))).warnings())
        .singleElement()
        .asString()
        .contains("must be unique");
  }
}
