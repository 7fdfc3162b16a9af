package io.windrow.compiler.hazard;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.compiler.TestCatalog;
import io.windrow.compiler.bind.Environment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each hazard where it is real, and beside it the spelling that has none. */
class AnalyzerTest {
  private static final Environment TABLES =
      TestCatalog.environment(
          """
      CREATE TABLE t (id int, k string, ts timestamp, day date, v int);
      CREATE TABLE p (id int, k string, ts timestamp, day date, v int);
      CREATE TABLE fixed (k string, born date, v int);
      CREATE TABLE daily (k string, day date, v int);
      CREATE TABLE seconds (k string, epoch bigint, v int);
      CREATE TABLE millis (k string, created_at bigint, v int);
      CREATE TABLE trips (k string, pickup timestamp, dropoff timestamp, v int);
      CREATE TABLE declared (k string, pickup timestamp, dropoff timestamp, v int, INDEX (KEY=k, TS=pickup));
      CREATE TABLE aged (id int, k string, ts timestamp, v int, INDEX (KEY=k, TS=ts, TTL=30d));
      CREATE TABLE few (id int, k string, ts timestamp, v int, INDEX (KEY=k, TS=ts, TTL=10, TTL_TYPE=latest));
      CREATE TABLE either (k string, ts timestamp, v int, INDEX (KEY=k, TS=ts, TTL=(30d, 10), TTL_TYPE=absorlat));
      CREATE TABLE both (k string, ts timestamp, v int, INDEX (KEY=k, TS=ts, TTL=(30d, 10), TTL_TYPE=absandlat))
      """);

  private static Analysis analyze(String sql) {
    return TestCatalog.COMPILER.analyze(TestCatalog.query(sql), TABLES);
  }

  private static void check(String kinds, String sql) {
    assertThat(
            analyze(sql).hazards().stream()
                .map(hazard -> hazard.kind().name())
                .collect(joining(" ")))
        .as("%s", analyze(sql).hazards())
        .isEqualTo(kinds.equals("none") ? "" : kinds);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      none       | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND b.ts <= t.ts
      none       | LAST JOIN p b ORDER BY b.ts DESC ON t.k = b.k AND b.ts BETWEEN t.ts - 1d AND t.ts
      none       | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND t.ts - b.ts >= 1h
      none       | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND date(b.ts) < date(t.ts)
      none       | LAST JOIN p b ON t.k = b.k AND b.ts = t.ts
      none       | LEFT JOIN p b ON t.k = b.k AND b.ts <= t.ts
      none       | LEFT JOIN p b ON t.k = b.k WHERE b.ts <= t.ts
      none       | LAST JOIN fixed b ON t.k = b.k
      none       | LAST JOIN fixed b ORDER BY b.v ON t.k = b.k
      none       | LAST JOIN daily b ORDER BY b.day ON t.k = b.k AND b.day < date(t.ts)
      none       | LAST JOIN seconds b ORDER BY b.epoch * 1000 ON t.k = b.k AND b.epoch * 1000 <= t.ts
      none       | LAST JOIN p a ORDER BY a.ts ON t.k = a.k AND a.ts <= t.ts LAST JOIN p b ORDER BY b.ts ON a.id = b.id AND b.ts <= a.ts
      none       | LAST JOIN t b ORDER BY b.ts ON t.k = b.k AND b.ts < t.ts
      none       | LAST JOIN p b ORDER BY b.v ON t.k = b.k AND b.ts <= t.ts
      none       | LAST JOIN seconds b ORDER BY b.epoch ON t.k = b.k AND b.epoch * 1000 <= t.ts
      none       | LAST JOIN seconds b ORDER BY b.epoch ON t.k = b.k AND b.epoch <= unix_timestamp(t.ts)
      none       | LAST JOIN seconds b ORDER BY b.epoch ON t.k = b.k AND b.epoch <= bigint(t.ts) / 1000
      none       | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND unix_timestamp(b.ts) < unix_timestamp(t.ts)
      none       | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND datediff(t.ts, b.ts) BETWEEN 1 AND 7
      none       | LAST JOIN daily b ON t.k = b.k AND datediff(t.ts, b.day) > 0 AND b.day = t.day
      none       | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND NOT (b.ts > t.ts)
      FUTURE     | LAST JOIN seconds b ORDER BY b.epoch ON t.k = b.k AND b.epoch <= unix_timestamp(t.ts) + 1
      FUTURE     | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND unix_timestamp(b.ts) <= unix_timestamp(t.ts)
      FUTURE     | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND datediff(t.ts, b.ts) >= 0
      FUTURE     | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND NOT (b.ts < t.ts)
      UNORDERED  | LAST JOIN daily b ON t.k = b.k
      FUTURE     | LAST JOIN p b ORDER BY b.ts ON t.k = b.k
      FUTURE     | LAST JOIN p b ON t.k = b.k
      FUTURE     | LEFT JOIN p b ON t.k = b.k
      FUTURE     | LAST JOIN p b ORDER BY b.ts ON t.k = b.k WHERE b.ts <= t.ts
      FUTURE     | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND b.ts >= t.ts
      FUTURE     | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND b.ts <= t.ts + 1ms
      FUTURE     | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND (b.ts <= t.ts OR b.v = 0)
      FUTURE     | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND b.ts <= timestamp('2030-01-01')
      FUTURE     | LAST JOIN p b ORDER BY b.day ON t.k = b.k AND b.day <= t.day
      FUTURE     | LAST JOIN p b ORDER BY b.ts ON t.k = b.k AND date(b.ts) <= date(t.ts)
      FUTURE     | LAST JOIN t b ORDER BY b.ts ON t.k = b.k
      FUTURE     | LAST JOIN (SELECT k, max(v) AS v FROM p GROUP BY k) b ON t.k = b.k
      FUTURE     | LAST JOIN (SELECT p.k, p.ts, q.v FROM p LAST JOIN p q ORDER BY q.ts ON p.id = q.id) b ORDER BY b.ts ON t.k = b.k AND b.ts <= t.ts
      UNORDERED  | LAST JOIN millis b ON t.k = b.k
      UNORDERED  | LAST JOIN daily b ORDER BY b.day ON t.k = b.k AND b.day <= t.ts
      TIES       | LAST JOIN t b ORDER BY b.ts ON t.k = b.k AND b.ts <= t.ts
      TIES       | LEFT JOIN t b ON t.k = b.k AND b.ts <= t.ts
      FILE_ORDER | LAST JOIN p b ON t.k = b.k AND b.ts <= t.ts
      FILE_ORDER | LAST JOIN p b ORDER BY b.id ON t.k = b.k AND b.ts <= t.ts
      UNIQUE_ID  | LAST JOIN t b ON t.id = b.id
      none       | LAST JOIN aged b ORDER BY b.ts ON t.k = b.k AND b.ts BETWEEN t.ts - 30d AND t.ts
      TTL        | LAST JOIN aged b ORDER BY b.ts ON t.k = b.k AND b.ts BETWEEN t.ts - 31d AND t.ts
      TTL        | LAST JOIN aged b ORDER BY b.ts ON t.k = b.k AND b.ts <= t.ts
      none       | LAST JOIN few b ORDER BY b.ts ON t.k = b.k AND b.ts <= t.ts
      TTL        | LAST JOIN few b ORDER BY b.ts ON t.k = b.k AND b.ts <= t.ts AND b.v > 0
      TTL        | LAST JOIN (SELECT * FROM few WHERE v > 0) b ORDER BY b.ts ON t.k = b.k AND b.ts <= t.ts
      TTL        | LAST JOIN few b ORDER BY b.ts ON t.k = b.k AND b.ts <= t.ts - 1h
      TTL        | LEFT JOIN few b ON t.k = b.k AND b.ts <= t.ts
      INDEX_WITHOUT_TTL | LAST JOIN aged b ORDER BY b.ts ON t.id = b.id AND b.ts <= t.ts
      """)
  void joins(String kinds, String join) {
    check(kinds, "SELECT b.v FROM t " + join);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      none       | t        | PARTITION BY k ORDER BY ts
      none       | t        | UNION p PARTITION BY k ORDER BY ts
      none       | t        | UNION (SELECT k, ts + 1h AS ts, v FROM p) PARTITION BY k ORDER BY ts
      none       | t        | UNION t PARTITION BY k ORDER BY ts EXCLUDE CURRENT_TIME
      none       | daily    | PARTITION BY k ORDER BY day
      none       | seconds  | PARTITION BY k ORDER BY timestamp(epoch * 1000)
      none       | trips    | PARTITION BY k ORDER BY dropoff
      FILE_ORDER | declared | PARTITION BY k ORDER BY dropoff
      FILE_ORDER | t        | PARTITION BY k ORDER BY day
      FILE_ORDER | t        | PARTITION BY k ORDER BY date(ts)
      FILE_ORDER | t        | PARTITION BY k ORDER BY id
      FILE_ORDER | seconds  | PARTITION BY k ORDER BY epoch DIV 60
      FUTURE     | t        | UNION p PARTITION BY k ORDER BY day INSTANCE_NOT_IN_WINDOW
      FUTURE     | t        | UNION (SELECT k, ts - 1h AS ts, v FROM p) PARTITION BY k ORDER BY ts
      UNORDERED  | daily    | UNION (SELECT k, born AS day, v FROM fixed) PARTITION BY k ORDER BY day
      none       | daily    | UNION (SELECT k, born AS day, v FROM fixed) PARTITION BY k ORDER BY day EXCLUDE CURRENT_TIME
      TIES       | t        | UNION t PARTITION BY k ORDER BY ts
      none       | aged     | PARTITION BY k ORDER BY ts ROWS_RANGE 30d PRECEDING
      TTL        | aged     | PARTITION BY k ORDER BY ts ROWS_RANGE 31d PRECEDING
      TTL        | aged     | PARTITION BY k ORDER BY ts ROWS 3 PRECEDING
      TTL        | t        | UNION aged PARTITION BY k ORDER BY ts ROWS_RANGE 31d PRECEDING
      none       | few      | PARTITION BY k ORDER BY ts ROWS 10 PRECEDING
      none       | few      | PARTITION BY k ORDER BY ts ROWS_RANGE 1d PRECEDING MAXSIZE 11
      TTL        | few      | PARTITION BY k ORDER BY ts ROWS 11 PRECEDING
      TTL        | few      | PARTITION BY k ORDER BY ts ROWS 3 PRECEDING EXCLUDE CURRENT_TIME
      TTL        | (SELECT * FROM few WHERE v > 0) | PARTITION BY k ORDER BY ts ROWS 3 PRECEDING
      TTL        | either   | PARTITION BY k ORDER BY ts ROWS 3 PRECEDING
      none       | both     | PARTITION BY k ORDER BY ts ROWS 3 PRECEDING
      TTL        | both     | PARTITION BY k ORDER BY ts ROWS 11 PRECEDING
      INDEX_WITHOUT_TTL | aged | PARTITION BY id ORDER BY ts ROWS 3 PRECEDING
      """)
  void windows(String kinds, String from, String window) {
    check(kinds, "SELECT sum(v) OVER (" + window + ") FROM " + from);
  }

  @Test
  void theReachesOfNestedStepsAddUp() {
    String nested =
        "SELECT max(s) OVER (PARTITION BY k ORDER BY ts ROWS_RANGE ? PRECEDING) FROM (SELECT k, ts, sum(v) OVER (PARTITION BY k ORDER BY ts ROWS_RANGE 20d PRECEDING) AS s FROM aged)";
    check("none", nested.replace("?", "10d"));
    check("TTL", nested.replace("?", "11d"));
  }

  @Test
  void whatIsNotUsedDrawsNothing() {
    check("none", "SELECT t.v FROM t LAST JOIN p ON t.k = p.k");
    check("none", "SELECT count(p.v) FROM t LEFT JOIN p ON t.k = p.k");
    check("LIMIT", "SELECT v FROM t ORDER BY v LIMIT 3");
    check("UNORDERED", "SELECT p.v FROM fixed LAST JOIN p ORDER BY p.ts ON fixed.k = p.k");
  }

  @Test
  void anEventTimeIsTheFinestThatATableHas() {
    Analysis analysis =
        analyze(
            "SELECT sum(t.v) OVER (PARTITION BY t.k ORDER BY t.day), s.v, daily.v, fixed.v FROM t LAST JOIN seconds s ORDER BY s.epoch * 1000 ON t.k = s.k LAST JOIN daily ORDER BY daily.day ON t.k = daily.k LAST JOIN fixed ON t.k = fixed.k");
    assertThat(analysis.eventTimes().values())
        .containsExactlyInAnyOrder("ts", "epoch * 1000L", "timestamp(day)");
    assertThat(analysis.lastArrivals())
        .extracting(read -> read.table().name())
        .containsExactly("fixed");
  }

  @Test
  void aFixUsesTheAliasAndNamesTheUnit() {
    assertThat(analyze("SELECT b.v FROM t LAST JOIN millis b ON t.k = b.k").hazards().toString())
        .contains("add AND b.created_at <= t.ts", "created_at * 1000L if that holds seconds");
  }
}
