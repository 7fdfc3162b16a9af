package io.windrow.offline.sql;

import io.windrow.core.type.ValueText;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Makes queries from a seed that mean the same here and in DuckDB. The first result of each is the
 * row's id.
 */
final class StandardQueries {
  /** Table t has no two rows of one time, and u has some. Both have NULL keys and values. */
  static final String TABLES =
      "CREATE TABLE t (id int, k varchar, j varchar, ts timestamp, v bigint, x double); CREATE TABLE u (id int, k varchar, j varchar, ts timestamp, v bigint, x double)";

  private static final long HOUR = 3_600_000;

  private final Random random;

  /** Whether the query reads later rows, or is refused by DEPLOY for another reason. */
  boolean offlineOnly;

  /** The views that it reads. */
  final List<String> views = new ArrayList<>();

  StandardQueries(long seed) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
  }

  @SafeVarargs
  private <T> T oneOf(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private boolean chance(int percent) {
    return random.nextInt(100) < percent;
  }

  private String maybe(int percent, String text) {
    return chance(percent) ? text : "";
  }

  private String offline(String sql) {
    offlineOnly = true;
    return sql;
  }

  @SafeVarargs
  private String any(Supplier<String>... choices) {
    return choices[random.nextInt(choices.length)].get();
  }

  /** The INSERT of a table's rows, in the order of time. Ids do not follow that order. */
  String rows(String table) {
    List<Integer> ids = new ArrayList<>(IntStream.rangeClosed(1, 30).boxed().toList());
    Collections.shuffle(ids, random);
    StringJoiner rows = new StringJoiner(", ", "INSERT INTO " + table + " VALUES ", "");
    long time = 1_738_000_800_000L;
    for (int id : ids) {
      time += HOUR * (table.equals("t") ? oneOf(6, 6, 12, 24, 120) : oneOf(0, 0, 6, 12, 24, 120));
      rows.add(
          String.format(
              Locale.ROOT,
              "(%d, %s, %s, TIMESTAMP '%s', %s, %s)",
              id,
              oneOf("'a'", "'a'", "'b'", "'c'", "NULL"),
              oneOf("'a'", "'b'", "'b'", "'d'", "NULL"),
              ValueText.ofTimestamp(time, ZoneOffset.UTC),
              chance(12) ? "NULL" : random.nextInt(6),
              random.nextInt(12) / 4.0));
    }
    return rows.toString();
  }

  String query() {
    return any(
        this::lateral,
        this::lateral,
        this::inExpressions,
        this::inExpressions,
        this::join,
        this::windows,
        this::windows,
        this::ofViews);
  }

  private String interval() {
    return oneOf(
        "INTERVAL 1 DAY",
        "INTERVAL '36 hours'",
        "INTERVAL '2' DAY",
        "INTERVAL '1 week'",
        "INTERVAL '1 day 6 hours'");
  }

  private String aggregate(String row) {
    return oneOf(
            "count(*)",
            "count(" + row + "v)",
            "sum(" + row + "v)",
            "avg(" + row + "x)",
            "min(" + row + "x)",
            "max(" + row + "v + " + row + "x)",
            "count(DISTINCT " + row + "j)")
        + maybe(25, " FILTER (WHERE " + row + "v > 1)");
  }

  private String keys() {
    return oneOf(
        "p.k = l.k", "p.k = l.k", "l.k = p.j", "p.k = l.k AND p.j = l.j", "p.v % 2 = l.id % 2");
  }

  private String past() {
    return oneOf(
            "p.ts < l.ts",
            "p.ts < l.ts",
            "p.ts <= l.ts",
            "l.ts > p.ts",
            "p.ts + " + interval() + " <= l.ts",
            "p.ts::date < l.ts::date")
        + maybe(
            70,
            " AND "
                + oneOf(
                    "p.ts >= l.ts - " + interval(),
                    "p.ts > l.ts - " + interval(),
                    "p.ts >= l.ts - INTERVAL 1 MONTH",
                    "p.ts >= date_trunc('week', l.ts)",
                    "l.ts - p.ts <= " + interval()));
  }

  /** The FROM and WHERE of a subquery. */
  private String tied() {
    String range =
        chance(80)
            ? " AND " + past()
            : any(
                () -> "",
                () -> " AND p.ts >= l.ts - " + interval(),
                () -> offline(" AND p.ts > l.ts" + maybe(70, " AND p.ts <= l.ts + " + interval())),
                () -> offline(" AND p.ts BETWEEN l.ts - INTERVAL 1 DAY AND l.ts + " + interval()));
    return " FROM "
        + oneOf("u", "u", "t")
        + " p WHERE "
        + keys()
        + range
        + maybe(
            30,
            " AND "
                + oneOf(
                    "p.v > 1",
                    "p.j <> l.j",
                    "p.x > l.x",
                    "l.v < 4",
                    "p.j IN (SELECT k FROM u WHERE v = 1)"));
  }

  private String lateral() {
    String query = "SELECT l.id, a.*, b.* FROM t l";
    for (String name : List.of("a", "b")) {
      String inner =
          any(
              () ->
                  "SELECT "
                      + aggregate("p.")
                      + " AS m, "
                      + aggregate("")
                      + " AS n"
                      + tied()
                      + maybe(15, " HAVING count(*) > 1"),
              () -> "SELECT sum(p.v * l.v) + l.id AS m, " + aggregate("") + " AS n" + tied(),
              () ->
                  "SELECT p.id AS m, coalesce(p.v, -1) + l.x AS n FROM u p WHERE "
                      + keys()
                      + " AND "
                      + past()
                      + " ORDER BY "
                      + oneOf(
                          "p.ts DESC", "p.v", "p.v DESC NULLS FIRST", "p.j NULLS FIRST, p.ts DESC")
                      + ", p.id LIMIT 1",
              () ->
                  "SELECT "
                      + aggregate("")
                      + " AS m, count(*) AS n FROM (SELECT * FROM t p WHERE "
                      + keys()
                      + " AND p.ts "
                      + oneOf("<", "<=")
                      + " l.ts"
                      + maybe(40, " AND p.v > 1")
                      + " ORDER BY p.ts DESC LIMIT 3) q"
                      + maybe(30, " WHERE x > 1"),
              () ->
                  "SELECT p.id AS m, coalesce(p.v, 7) AS n FROM u p WHERE "
                      + keys()
                      + " AND "
                      + past());
      query +=
          chance(50)
              ? ", LATERAL (" + inner + ") " + name
              : " LEFT JOIN LATERAL (" + inner + ") " + name + " ON true";
    }
    return query;
  }

  private String test() {
    return any(
        () -> maybe(40, "NOT ") + "EXISTS (SELECT 1" + tied() + ")",
        () -> "l.v " + maybe(50, "NOT ") + "IN (SELECT p.v" + tied() + ")",
        () ->
            "l.j "
                + maybe(50, "NOT ")
                + "IN (SELECT k FROM u WHERE v > "
                + random.nextInt(7)
                + maybe(50, " AND k IS NOT NULL")
                + ")",
        () -> "l.v < (SELECT " + aggregate("") + tied() + ")");
  }

  private String inExpressions() {
    if (chance(15)) {
      return offline(
          "SELECT min(id), sum(x) / (SELECT sum(x) FROM u), max((SELECT count(*) FROM u p WHERE p.j = l.j)), (SELECT max(v) FROM u p WHERE p.k = l.k) FROM t l GROUP BY k HAVING count(*) >= (SELECT min(v) + 2 FROM u)");
    }
    return "SELECT l.id, v * 2 AS e, (SELECT "
        + aggregate("")
        + tied()
        + ") AS a, "
        + test()
        + " AS b, (SELECT p.x FROM u p WHERE p.id = l.id + 3) AS c, (SELECT "
        + aggregate("")
        + tied()
        + ") + e AS d FROM t l"
        + (chance(40) ? " WHERE " + test() : "");
  }

  private String join() {
    return any(
        () ->
            "SELECT l.id, p.ts FROM t l ASOF "
                + maybe(50, "LEFT ")
                + "JOIN u p ON "
                + oneOf("p.k = l.k", "p.j = l.k")
                + " AND l.ts "
                + oneOf(">=", ">", "<", "<=")
                + " p.ts",
        () -> "SELECT t.id, k, ts, u.ts FROM t ASOF " + maybe(50, "LEFT ") + "JOIN u USING (k, ts)",
        () ->
            "SELECT * EXCLUDE (x) FROM t " + oneOf("", "INNER ", "LEFT ") + "JOIN u USING (id, k)",
        () -> "SELECT L.ID, p.id FROM T l JOIN u p ON " + keys() + " AND " + past(),
        () -> offline("SELECT t.id, m FROM t CROSS JOIN (SELECT max(v) AS m FROM u) w"));
  }

  private String windows() {
    String partition = oneOf("PARTITION BY k", "PARTITION BY k, j", "");
    String table = oneOf("t", "u");
    String order =
        table.equals("t") && chance(60)
            ? "ts"
            : chance(65)
                ? oneOf("ts, id", "ts::date, v DESC, id", "ts::date, j NULLS FIRST, id")
                : offline(
                    oneOf("ts DESC, id", "x, id DESC", "coalesce(j, 'zzzzzzzzzzz') DESC, id"));
    List<String> results = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      results.add(
          chance(70)
              ? any(
                  () -> aggregate("") + " OVER w",
                  () ->
                      aggregate("")
                          + " OVER (w ROWS BETWEEN "
                          + oneOf(
                              "3 PRECEDING AND CURRENT ROW",
                              "4 PRECEDING AND 2 PRECEDING",
                              "2 PRECEDING AND CURRENT ROW EXCLUDE CURRENT ROW")
                          + ")",
                  () ->
                      order.equals("ts")
                          ? aggregate("")
                              + " OVER (w RANGE BETWEEN "
                              + interval()
                              + " PRECEDING AND CURRENT ROW)"
                          : "last_value(v IGNORE NULLS) OVER w",
                  () ->
                      oneOf("row_number()", "lag(v)", "lag(v, 2)", "lag(v, 2, -1)", "lag(j, 1, k)")
                          + " OVER w")
              : offline(
                  any(
                      () -> oneOf("lead(v)", "lead(v, 2, id)", "ntile(4)") + " OVER w",
                      () ->
                          oneOf("rank()", "dense_rank()", "percent_rank()", "cume_dist()")
                              + " OVER ("
                              + partition
                              + " ORDER BY "
                              + oneOf("ts", "x DESC", "ts::date DESC, v")
                              + ")",
                      () ->
                          aggregate("")
                              + " OVER (w ROWS BETWEEN "
                              + oneOf(
                                  "1 FOLLOWING AND 3 FOLLOWING",
                                  "2 PRECEDING AND 1 FOLLOWING",
                                  "CURRENT ROW AND UNBOUNDED FOLLOWING",
                                  "UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING")
                              + ")",
                      () ->
                          aggregate("")
                              + " OVER ("
                              + partition
                              + " ORDER BY ts"
                              + maybe(30, " DESC")
                              + " RANGE BETWEEN "
                              + oneOf(
                                  "CURRENT ROW",
                                  "INTERVAL 6 HOUR FOLLOWING",
                                  "INTERVAL 1 DAY PRECEDING")
                              + " AND "
                              + interval()
                              + " FOLLOWING)")));
    }
    return "SELECT id, "
        + String.join(", ", results)
        + " FROM "
        + table
        + maybe(25, " WHERE v > 0")
        + " WINDOW w AS ("
        + partition
        + " ORDER BY "
        + order
        + ")"
        + maybe(20, " QUALIFY row_number() OVER w <= 4");
  }

  private String ofViews() {
    for (String name : List.of("one", "two")) {
      views.add(
          "CREATE OR REPLACE VIEW "
              + name
              + " AS "
              + (chance(60)
                  ? "SELECT id, "
                      + aggregate("")
                      + " OVER (PARTITION BY "
                      + oneOf("k", "k", "j")
                      + " ORDER BY ts RANGE BETWEEN "
                      + interval()
                      + " PRECEDING AND CURRENT ROW) AS of_"
                      + name
                      + " FROM t"
                      + maybe(20, " WHERE v > 0")
                  : "SELECT id, (SELECT "
                      + aggregate("")
                      + tied()
                      + ") AS of_"
                      + name
                      + " FROM t l"));
    }
    return "SELECT * FROM one " + maybe(50, "LEFT ") + "JOIN two USING (id)";
  }
}
