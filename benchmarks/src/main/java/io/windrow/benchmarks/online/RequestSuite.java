package io.windrow.benchmarks.online;

import static java.util.Objects.requireNonNull;

import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Duck;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Timing;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** One request with five aggregates over 1,000 rows of a table of a million, inside one JVM. */
public final class RequestSuite implements Suite {
  static final int KEYS = 1_000;
  static final int ROWS = 1_000_000;
  static final String DEPLOY =
      "CREATE TABLE t ("
          + BenchNode.COLUMNS
          + "); DEPLOY f SELECT "
          + BenchNode.FIVE_AGGREGATES
          + " FROM t WINDOW w AS (PARTITION BY k ORDER BY ts ROWS_RANGE BETWEEN 1d PRECEDING AND CURRENT ROW EXCLUDE CURRENT_ROW)";

  static List<?> row(int number) {
    return List.of((long) number % KEYS, (long) number, BenchNode.value(number));
  }

  @Override
  public void run(Path folder, Report report) throws Exception {
    try (BenchNode windrow = new BenchNode(folder.resolve("on"), "");
        BenchNode scanning =
            new BenchNode(folder.resolve("off"), "windrow.pre-aggregation.enabled = off");
        Duck duck = new Duck()) {
      for (BenchNode node : List.of(windrow, scanning)) {
        node.sql(DEPLOY);
        node.insert("t", ROWS, RequestSuite::row);
      }
      windrow.sql("SELECT k, bigint(ts) AS ts, v FROM t INTO OUTFILE 'rows.parquet'");
      duck.run(
          "CREATE TABLE t AS SELECT * FROM '"
              + folder.resolve("rows.parquet")
              + "' ORDER BY k, ts");
      duck.run("CREATE TABLE indexed AS SELECT * FROM t; CREATE INDEX by_key ON indexed (k)");

      PreparedStatement sorted = duck.connection.prepareStatement(query("t"));
      PreparedStatement indexed = duck.connection.prepareStatement(query("indexed"));
      Function<List<?>, List<@Nullable Object>> ours = windrow.caller("f");
      Function<List<?>, List<@Nullable Object>> scanned = scanning.caller("f");
      for (long key = 0; key < KEYS; key++) {
        BenchNode.checkClose(ours.apply(List.of(key, (long) ROWS, 0.0)), ask(sorted, key));
      }
      Random random = new Random(1);
      List<Histogram> times =
          Timing.latencies(
              () ->
                  requireNonNull(
                      ours.apply(
                          List.of(
                              (long) random.nextInt(KEYS),
                              (long) ROWS + random.nextInt(ROWS),
                              0.0))),
              () ->
                  requireNonNull(
                      scanned.apply(
                          List.of(
                              (long) random.nextInt(KEYS),
                              (long) ROWS + random.nextInt(ROWS),
                              0.0))),
              () -> ask(sorted, random.nextInt(KEYS)),
              () -> ask(indexed, random.nextInt(KEYS)));
      double duckBest = Math.min(Timing.micros(times.get(2), 50), Timing.micros(times.get(3), 50));
      List<String> names =
          List.of(
              "Windrow",
              "Windrow, pre-aggregation off",
              "DuckDB, table sorted by key",
              "DuckDB, also indexed");
      report.table("Engine", "p50, µs", "p99, µs", "DuckDB's best p50 over this");
      for (int i = 0; i < names.size(); i++) {
        double ratio = duckBest / Timing.micros(times.get(i), 50);
        report.row(
            names.get(i),
            Timing.micros(times.get(i), 50),
            Timing.micros(times.get(i), 99),
            i == 0 ? Report.atLeast(ratio, 15) : Report.number(ratio) + "×");
      }
    }
  }

  /** Asks a peer for a key's last day. */
  static List<@Nullable Object> ask(PreparedStatement statement, long key) throws SQLException {
    statement.setLong(1, key);
    statement.setLong(2, ROWS - Duration.ofDays(1).toMillis());
    statement.setLong(3, ROWS);
    return Duck.firstRow(statement);
  }

  static String query(String table) {
    return "SELECT sum(v), avg(v), min(v), max(v), count(v) FROM "
        + table
        + " WHERE k = ? AND ts BETWEEN ? AND ?";
  }
}
