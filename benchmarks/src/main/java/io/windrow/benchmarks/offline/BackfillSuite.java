package io.windrow.benchmarks.offline;

import io.windrow.benchmarks.kit.Duck;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Timing;
import io.windrow.offline.replay.Replay;
import io.windrow.offline.task.Workers;
import java.nio.file.Path;
import java.util.List;

/** Five million rows beside DuckDB. */
public final class BackfillSuite implements Suite {
  @Override
  public void run(Path folder, Report report) throws Exception {
    report.table(
        "Keys",
        "Windrow, s",
        "DuckDB, s",
        "DuckDB over Windrow",
        "`windrow backfill` in a new JVM, s");
    try (Duck duck = new Duck()) {
      duck.run("SET preserve_insertion_order = false");
      for (int keys : List.of(100_000, 1_000)) {
        Path input =
            Job.generate(duck, folder.resolve("in.parquet"), Job.ROWS, "hash(range) % " + keys);
        Path ours = folder.resolve("ours.parquet");
        Path theirs = folder.resolve("theirs.parquet");
        double[] seconds =
            Timing.medianSeconds(
                () -> Job.backfill(input, ours, Replay.Skew.RESOLVE, Workers.allCores()),
                () ->
                    duck.run(
                        "COPY ("
                            + Job.query("'" + input + "'", "RANGE")
                            + ") TO '"
                            + theirs
                            + "'"));
        Job.checkAgree(duck, ours.toString(), theirs.toString(), 1e-9);
        report.row(
            keys,
            seconds[0],
            seconds[1],
            Report.atLeast(seconds[1] / seconds[0], 2),
            Timing.seconds(() -> Job.command(heap(), input, ours)));
      }
    }
  }
}
