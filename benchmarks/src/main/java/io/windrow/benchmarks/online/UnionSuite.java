package io.windrow.benchmarks.online;

import static com.google.common.base.Preconditions.checkState;

import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Timing;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** A stream of one durable insert and then one request, on a union window of growing size. */
public final class UnionSuite implements Suite {
  private static final List<Integer> FRAME_ROWS = List.of(100, 1_000, 10_000, 100_000);

  @Override
  public void run(Path folder, Report report) throws Exception {
    try (BenchNode node = new BenchNode(folder.resolve("node"), "")) {
      node.sql(
          "CREATE TABLE t (" + BenchNode.COLUMNS + "); CREATE TABLE u (" + BenchNode.COLUMNS + ")");
      List<Timing.Call> calls = new ArrayList<>();
      for (long rows : FRAME_ROWS) {
        node.sql(
            "DEPLOY f"
                + rows
                + " SELECT "
                + BenchNode.FIVE_AGGREGATES
                + ", distinct_count(v) OVER w FROM t"
                + " WINDOW w AS (UNION u PARTITION BY k ORDER BY ts ROWS_RANGE BETWEEN "
                + rows
                + " OPEN PRECEDING AND CURRENT ROW)");
        node.insert("u", (int) rows, row -> List.of(rows, (long) row, BenchNode.value(row)));
        Function<List<?>, List<@Nullable Object>> caller = node.caller("f" + rows);
        AtomicLong clock = new AtomicLong(rows);
        calls.add(
            () -> {
              long time = clock.getAndIncrement();
              node.insert(
                  time % 2 == 0 ? "t" : "u", 1, row -> List.of(rows, time, BenchNode.value(time)));
              checkState(
                  Long.valueOf(rows + 1).equals(caller.apply(List.of(rows, time, 1.0)).get(4)));
            });
      }
      List<Histogram> times = Timing.latencies(calls.toArray(Timing.Call[]::new));
      report.table("Rows in the window", "Pairs a second", "Over that of 100 rows");
      for (int i = 0; i < times.size(); i++) {
        double ratio = Timing.perSecond(times.get(i)) / Timing.perSecond(times.get(0));
        report.row(
            FRAME_ROWS.get(i),
            Timing.perSecond(times.get(i)),
            i == times.size() - 1 ? Report.atLeast(ratio, 0.8) : Report.number(ratio) + "×");
      }
    }
  }
}
