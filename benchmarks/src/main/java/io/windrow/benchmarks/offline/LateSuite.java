package io.windrow.benchmarks.offline;

import static com.google.common.base.Preconditions.checkState;

import io.windrow.benchmarks.kit.Duck;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Timing;
import io.windrow.formats.task.Workers;
import io.windrow.offline.replay.Replay;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;

/**
 * The job of the backfill suite with one row in twenty up to an hour late, with and without
 * known_at.
 */
public final class LateSuite implements Suite {
  private static final String TABLE =
      "CREATE TABLE t (id bigint, k bigint, ts bigint, v double, seen bigint)";
  private static final int CHECKED_ROWS = 200;

  @Override
  public void run(Path folder, Report report) throws Exception {
    report.table(
        "Keys",
        "Rows whose features change",
        "Without known_at, s",
        "With it, s",
        "With over without");
    Path input = folder.resolve("late.parquet");
    Path plain = folder.resolve("plain.parquet");
    Path known = folder.resolve("known.parquet");
    String query = ";\n" + Job.query("t", "ROWS_RANGE");
    try (Duck duck = new Duck()) {
      for (int keys : List.of(100_000, 1_000, 10)) {
        Path inOrder =
            Job.generate(duck, folder.resolve("in.parquet"), Job.ROWS, "hash(range) % " + keys);
        duck.run(
            "COPY (SELECT *, ts + CASE WHEN hash(id, 3) % 20 = 0 THEN (hash(id, 4) % 3600000)::BIGINT ELSE 0 END AS seen FROM '"
                + inOrder
                + "' ORDER BY seen, id) TO '"
                + input
                + "'");
        double[] seconds =
            Timing.medianSeconds(
                () ->
                    Job.backfill(
                        TABLE + query,
                        Map.of("t", input),
                        plain,
                        Replay.Skew.RESOLVE,
                        Workers.allCores()),
                () ->
                    Job.backfill(
                        TABLE + " OPTIONS (known_at='seen')" + query,
                        Map.of("t", input),
                        known,
                        Replay.Skew.RESOLVE,
                        Workers.allCores()));
        check(duck, input, known);
        long changed =
            (Long)
                duck.firstRow(
                        "SELECT count(*) FROM '"
                            + plain
                            + "' a JOIN '"
                            + known
                            + "' b USING (id) WHERE a.count_d != b.count_d")
                    .get(0);
        report.row(
            keys,
            Report.number(100.0 * (double) changed / Job.ROWS) + "%",
            seconds[0],
            seconds[1],
            Report.atMost(seconds[1] / seconds[0], 1.5));
      }
    }
  }

  /** DuckDB computes some rows by the definition. */
  private static void check(Duck duck, Path input, Path result) throws SQLException {
    Object same =
        duck.firstRow(
                ("SELECT count(*) FROM (SELECT a.id, count(*) AS n, sum(b.v) AS total, min(b.v) AS least FROM '%1$s' a JOIN '%1$s' b ON a.k = b.k AND b.ts BETWEEN a.ts - 604800000 AND a.ts"
                        + " AND (b.seen < a.seen OR (b.seen = a.seen AND b.id <= a.id)) WHERE a.id %% %3$d = 7 GROUP BY a.id) JOIN '%2$s' USING (id)"
                        + " WHERE n = count_d AND least = min_d AND abs(total - sum_d) <= 1e-9 * total")
                    .formatted(input, result, Job.ROWS / CHECKED_ROWS))
            .get(0);
    checkState(Long.valueOf(CHECKED_ROWS).equals(same), "only %s rows agree", same);
  }
}
