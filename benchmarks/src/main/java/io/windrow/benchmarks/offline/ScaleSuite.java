package io.windrow.benchmarks.offline;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.ImmutableMap;
import io.windrow.benchmarks.kit.Duck;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Timing;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The {@code backfill} command in a heap of 1 GB, on ten times the rows. */
public final class ScaleSuite implements Suite {
  @Override
  public void run(Path folder, Report report) throws Exception {
    report.table("Keys", "5 million rows, s", "50 million rows, s", "Ratio");
    try (Duck duck = new Duck()) {
      for (Map.Entry<String, String> keys :
          ImmutableMap.of(
                  "100,000", "hash(range) % 100000", "90% of the rows on one", SkewSuite.SKEWED_KEY)
              .entrySet()) {
        List<Double> seconds = new ArrayList<>();
        for (long rows : List.of(Job.ROWS, 10 * Job.ROWS)) {
          Path input = Job.generate(duck, folder.resolve("in.parquet"), rows, keys.getValue());
          Path output = folder.resolve("out.parquet");
          seconds.add(Timing.seconds(() -> Job.command("1g", input, output)));
          checkState(
              Long.valueOf(rows)
                  .equals(duck.firstRow("SELECT count(count_d) FROM '" + output + "'").get(0)));
        }
        report.row(
            keys.getKey(),
            seconds.get(0),
            seconds.get(1),
            Report.number(seconds.get(1) / seconds.get(0)) + "×");
      }
    }
  }
}
