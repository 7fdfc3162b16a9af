package io.windrow.compiler.serving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterables;
import io.windrow.compiler.TestCatalog;
import io.windrow.compiler.bind.Environment;
import io.windrow.execution.plan.RequestPlan;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Where each rule fires, and where it must not. */
class RulesTest {
  private static final Environment TABLES =
      TestCatalog.environment(
          """
      CREATE TABLE t (id int, k string, payee string, ts timestamp, v int);
      CREATE TABLE u (id int, k string, payee string, ts timestamp, v int);
      CREATE TABLE timed (id int, k string, ts timestamp, v int, INDEX (KEY=k, TS=ts))
      """);

  /** In a query, {@code <t>} is a sub-select of that table with a window of its own. */
  private static RequestPlan plan(String sql) {
    return TestCatalog.COMPILER.request(
        TestCatalog.query(
            sql.replaceAll(
                "<(\\w+)>", "(SELECT *, sum(v) OVER (PARTITION BY k ORDER BY ts) AS s FROM $1)")),
        TABLES);
  }

  private static void check(Rule rule, boolean fires, String sql) {
    assertThat(plan(sql).rules().contains(rule.toString())).as(sql).isEqualTo(fires);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      true  | <t> b ON a.id = b.id
      true  | <t> b ORDER BY b.ts ON b.id = a.id
      true  | <t> b ON a.id = b.id AND a.k = b.k AND b.s > 5 AND a.v > 0
      true  | (SELECT id AS other, v AS s FROM t) b ON a.id = b.other
      true  | <t> b ON lower(a.k) = lower(b.k)
      false | <u> b ON a.id = b.id
      false | <t> b ON a.payee = b.k
      false | <t> b ON a.id = b.id + 1
      false | <t> b ON a.k = b.k AND a.payee = b.k
      false | <t> b ORDER BY b.ts ON a.k = b.k AND b.ts < a.ts
      false | <t> b ON a.k = b.k AND (a.v = b.v OR b.v = 0)
      false | (SELECT k, ts, v AS s FROM t) b ORDER BY b.ts ON a.k = b.k
      false | (SELECT k, v AS s FROM t) b ON a.k = b.k AND b.s > 0
      false | (SELECT payee AS k, v AS s FROM t) b ON a.k = b.k
      false | (SELECT t.id, u.v AS s FROM t LEFT JOIN u ON t.k = u.k) b ON a.id = b.id
      """)
  void joinBackOnId(boolean fires, String join) {
    check(Rule.JOIN_BACK_ON_ID, fires, "SELECT b.s FROM t a LAST JOIN " + join);
  }

  @Test
  void joinBackOnIdTakesNoLeftJoinAndNoIdFromAnotherRow() {
    check(Rule.JOIN_BACK_ON_ID, false, "SELECT b.s FROM t a LEFT JOIN <t> b ON a.id = b.id");
    check(
        Rule.JOIN_BACK_ON_ID,
        false,
        "SELECT b.s FROM t a LAST JOIN t x ORDER BY x.ts ON a.k = x.k AND x.ts < a.ts LAST JOIN <t> b ON x.id = b.id");
  }

  @Test
  void subSelectsOnAnIdShareOnePassWithNoIndexOnIt() {
    RequestPlan plan =
        plan(
            "SELECT b.s, c.s, e.s FROM t a LAST JOIN <t> b ON a.id = b.id LAST JOIN <t> c ON b.id = c.id LAST JOIN <t> e ON c.id = e.id");
    assertThat(
            plan.flow().stages().stream()
                .map(stage -> stage.keyed().size())
                .filter(steps -> steps > 0))
        .containsExactly(1);
    assertThat(plan.reads()).extracting(read -> read.index().keys()).containsExactly(List.of("k"));
    assertThat(plan.warnings()).singleElement().asString().contains("id, which must be unique");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      true  | <t> b ORDER BY b.ts ON a.k = b.k AND b.ts <= a.ts
      true  | t b ORDER BY b.ts ON a.ts >= b.ts AND a.k = b.k AND a.payee = b.payee
      false | t b ORDER BY b.ts ON a.k = b.k AND b.ts < a.ts
      false | t b ORDER BY b.ts ON a.k = b.k
      false | t b ORDER BY b.ts DESC ON a.k = b.k AND b.ts <= a.ts
      false | t b ORDER BY b.v ON a.k = b.k AND b.ts <= a.ts
      false | t b ORDER BY b.ts ON a.payee = b.k AND b.ts <= a.ts
      false | t b ORDER BY b.ts ON a.k = b.k AND b.ts <= a.ts + 1s
      false | t b ORDER BY b.ts ON a.k = b.k AND b.ts <= a.ts AND b.v > 0
      false | (SELECT * FROM t WHERE v > 0) b ORDER BY b.ts ON a.k = b.k AND b.ts <= a.ts
      false | u b ORDER BY b.ts ON a.k = b.k AND b.ts <= a.ts
      """)
  void newestRowIsTheRequest(boolean fires, String join) {
    check(Rule.NEWEST_ROW_IS_THE_REQUEST, fires, "SELECT b.v FROM t a LAST JOIN " + join);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      true  | t b ORDER BY b.ts ON a.k = b.k AND b.ts < a.ts
      true  | <t> b ORDER BY b.ts ON a.payee = b.k AND a.ts > b.ts
      false | t b ORDER BY b.ts ON a.payee = b.k AND b.ts <= a.ts
      false | t b ORDER BY b.ts ON a.k = b.k AND b.ts < a.ts + 1s
      false | (SELECT k, v, ts - 1s AS ts FROM t) b ORDER BY b.ts ON a.k = b.k AND b.ts < a.ts
      false | (SELECT * FROM t UNION ALL SELECT * FROM u) b ORDER BY b.ts ON a.k = b.k AND b.ts < a.ts
      """)
  void requestRowIsTooNew(boolean fires, String join) {
    check(Rule.REQUEST_ROW_IS_TOO_NEW, fires, "SELECT b.v FROM t a LAST JOIN " + join);
  }

  @Test
  void rulesAboutTheRequestRowDoNotFireForStoredRows() {
    for (String bound : List.of("<", "<=")) {
      assertThat(
              plan("SELECT x.v FROM u LAST JOIN (SELECT a.k, a.ts, b.v FROM u a LAST JOIN u b ORDER BY b.ts ON a.k = b.k AND b.ts "
                      + bound
                      + " a.ts) x ORDER BY x.ts ON u.payee = x.k")
                  .rules())
          .containsExactly(Rule.RUN_AT_KEY.toString(), Rule.NEWEST_FIRST.toString());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      true  | SELECT sum(v) OVER (UNION u PARTITION BY k ORDER BY ts) FROM t WHERE v > 0
      true  | SELECT sum(v) OVER (UNION (SELECT payee AS k, ts, v FROM t) PARTITION BY k ORDER BY ts) FROM t
      true  | SELECT b.v FROM t a LAST JOIN t b ORDER BY b.ts ON a.k = b.k AND b.ts < a.ts
      true  | SELECT b.v FROM t a LAST JOIN t b ORDER BY b.ts ON a.payee = b.k AND b.ts <= a.ts
      false | SELECT max(s) OVER (PARTITION BY payee ORDER BY ts) FROM <t>
      false | SELECT b.s FROM t a LAST JOIN <u> b ORDER BY b.ts ON a.k = b.k
      false | SELECT b.v FROM t a LAST JOIN (SELECT * FROM t UNION ALL SELECT * FROM u) b ON a.k = b.k
      """)
  void runAtKey(boolean fires, String sql) {
    RequestPlan.Step last = Iterables.getLast(Iterables.getLast(plan(sql).flow().stages()).keyed());
    assertThat(last.access() instanceof RequestPlan.AtKey).isEqualTo(fires);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      true  | LAST JOIN <u> b ORDER BY b.ts ON a.k = b.k AND b.ts <= a.ts
      true  | LAST JOIN <u> b ON a.id = b.id
      false | LAST JOIN <timed> b ON a.k = b.k
      false | LAST JOIN <u> b ORDER BY b.s ON a.k = b.k
      false | LAST JOIN <u> b ORDER BY b.ts DESC ON a.k = b.k
      false | LEFT JOIN <u> b ON a.k = b.k
      """)
  void newestFirst(boolean fires, String join) {
    check(Rule.NEWEST_FIRST, fires, "SELECT b.s FROM t a " + join);
  }

  @Test
  void splitUnionAll() {
    String both = "(SELECT * FROM t UNION ALL SELECT * FROM u)";
    check(
        Rule.SPLIT_UNION_ALL,
        true,
        "SELECT sum(v) OVER (UNION (SELECT * FROM "
            + both
            + " WHERE v > 0) PARTITION BY k ORDER BY ts) FROM t");
    check(
        Rule.SPLIT_UNION_ALL,
        false,
        "SELECT sum(v) OVER (UNION t, u PARTITION BY k ORDER BY ts) FROM t");
    assertThatThrownBy(
            () ->
                plan(
                    "SELECT b.s FROM t LAST JOIN (SELECT k, sum(v) OVER (PARTITION BY k ORDER BY ts) AS s FROM "
                        + both
                        + ") b ON t.k = b.k"))
        .hasMessageContaining("a request is a row of one table");
  }

  @Test
  void oneRowHasNoOrder() {
    check(Rule.ONE_ROW_HAS_NO_ORDER, true, "SELECT v FROM t ORDER BY ts LIMIT 5");
    check(Rule.ONE_ROW_HAS_NO_ORDER, false, "SELECT v FROM t");
    Map.of(
            "SELECT v FROM t LIMIT 0",
            "LIMIT here depends",
            "SELECT v FROM t LIMIT 5 OFFSET 1",
            "LIMIT here depends",
            "SELECT * FROM (SELECT v FROM t ORDER BY v)",
            "ORDER BY here depends",
            "SELECT u.v FROM t LEFT JOIN u ON t.k = u.k ORDER BY u.v LIMIT 1",
            "the rows of a LEFT JOIN")
        .forEach((sql, reason) -> assertThatThrownBy(() -> plan(sql)).hasMessageContaining(reason));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      true  | k ORDER BY ts ROWS 3 PRECEDING     | t
      true  | k ORDER BY ts                      | (SELECT id, k, ts, v + 1 AS v FROM t)
      false | payee ORDER BY ts                  | t
      false | k ORDER BY id                      | t
      false | k ORDER BY ts, id                  | t
      false | k ORDER BY ts                      | t WHERE v > 0
      false | k ORDER BY ts INSTANCE_NOT_IN_WINDOW | t
      """)
  void shareWindows(boolean fires, String window, String from) {
    check(
        Rule.SHARE_WINDOWS,
        fires,
        "SELECT a.s, b.m FROM <t> a LAST JOIN (SELECT id, max(v) OVER (PARTITION BY "
            + window
            + ") AS m FROM "
            + from
            + ") b ON a.id = b.id");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      true  | t p WHERE p.k = a.k AND p.ts < a.ts
      true  | t p WHERE p.k = a.k AND p.ts <= a.ts AND p.ts > a.ts - 1d AND p.v > 0
      true  | (SELECT v FROM t p WHERE p.k = a.k AND p.ts < a.ts ORDER BY ts DESC LIMIT 3)
      false | (SELECT v FROM t p WHERE p.k = a.k AND p.ts <= a.ts ORDER BY ts DESC LIMIT 3)
      false | u p WHERE p.k = a.k AND p.ts <= a.ts
      false | t p WHERE p.payee = a.k AND p.ts <= a.ts
      false | t p WHERE p.k = a.k AND p.ts > a.ts - 1d
      """)
  void requestRowEndsTheFrame(boolean fires, String rows) {
    check(
        Rule.REQUEST_ROW_ENDS_THE_FRAME,
        fires,
        "SELECT (SELECT sum(v) FROM " + rows + ") FROM t a");
  }

  @Test
  void aRequestNeedsTheColumnsOfASubqueryOnlyIfItIsOneOfItsRows() {
    String sql = "SELECT (SELECT sum(v) FROM t p WHERE p.k = a.k AND p.ts ? a.ts) FROM t a";
    assertThat(plan(sql.replace("?", "<")).readColumns()).containsOnly("k", "ts");
    assertThat(plan(sql.replace("?", "<=")).readColumns()).containsOnly("k", "ts", "v");
  }
}
