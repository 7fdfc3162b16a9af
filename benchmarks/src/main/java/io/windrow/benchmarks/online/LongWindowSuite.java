package io.windrow.benchmarks.online;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Timing;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Requests over ever more rows of one key. Their times are random, so no frame can slide. */
public final class LongWindowSuite implements Suite {
  private static final List<Integer> FRAME_ROWS = List.of(1_000, 860_000, 1_000_000);

  /**
   * Each key has this many rows more than its frame, so that both edges of a frame fall among rows.
   */
  private static final int SPARE_ROWS = 500;

  @Override
  public void run(Path folder, Report report) throws Exception {
    try (BenchNode on = new BenchNode(folder.resolve("on"), "");
        BenchNode off =
            new BenchNode(folder.resolve("off"), "windrow.pre-aggregation.enabled = off")) {
      List<Timing.Call> calls = new ArrayList<>();
      Random random = new Random(1);
      for (int rows : FRAME_ROWS) {
        List<Long> times = new ArrayList<>(LongStream.range(0, rows + SPARE_ROWS).boxed().toList());
        Collections.shuffle(times, random);
        Supplier<List<?>> request =
            () -> List.of((long) rows, (long) rows + random.nextInt(SPARE_ROWS), 1.0);
        for (BenchNode node : List.of(on, off)) {
          node.sql(
              "CREATE TABLE IF NOT EXISTS t ("
                  + BenchNode.COLUMNS
                  + "); DEPLOY f"
                  + rows
                  + " SELECT "
                  + BenchNode.FIVE_AGGREGATES
                  + " FROM t WINDOW w AS (PARTITION BY k ORDER BY ts ROWS_RANGE BETWEEN "
                  + rows
                  + " OPEN PRECEDING AND CURRENT ROW)");
          node.insert(
              "t", times.size(), row -> List.of((long) rows, times.get(row), BenchNode.value(row)));
          Function<List<?>, List<@Nullable Object>> caller = node.caller("f" + rows);
          calls.add(() -> requireNonNull(caller.apply(request.get())));
        }
        for (int i = 0; i < 50; i++) {
          List<?> row = request.get();
          checkState(on.caller("f" + rows).apply(row).equals(off.caller("f" + rows).apply(row)));
        }
      }
      double[] medians =
          Timing.latencies(calls.toArray(Timing.Call[]::new)).stream()
              .mapToDouble(times -> Timing.micros(times, 50))
              .toArray();
      report.table(
          "Rows in the frame",
          "p50, µs",
          "Over that of 1,000 rows",
          "p50 with pre-aggregation off, µs",
          "Off over on");
      for (int i = 0; i < FRAME_ROWS.size(); i++) {
        double growth = medians[2 * i] / medians[0];
        double gain = medians[2 * i + 1] / medians[2 * i];
        report.row(
            FRAME_ROWS.get(i),
            medians[2 * i],
            i == 2 ? Report.atMost(growth, 2) : Report.number(growth) + "×",
            medians[2 * i + 1],
            i == 1 ? Report.atLeast(gain, 200) : Report.number(gain) + "×");
      }
    }
  }
}
