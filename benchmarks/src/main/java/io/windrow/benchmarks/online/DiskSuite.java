package io.windrow.benchmarks.online;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Timing;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** A disk table several times the size of the heap. */
public final class DiskSuite implements Suite {
  private static final int ROWS = 4_000_000;
  private static final int KEYS = 20_000;

  @Override
  public String heap() {
    return "256m";
  }

  /** Every second row is on key 0. */
  private static List<?> row(int number) {
    byte[] noise = new byte[150];
    new SplittableRandom(number).nextBytes(noise);
    return List.of(
        number % 2 == 0 ? 0L : 1L + number / 2 % KEYS,
        (long) number,
        BenchNode.value(number),
        Base64.getEncoder().encodeToString(noise));
  }

  @Override
  public void run(Path folder, Report report) throws Exception {
    try (BenchNode node = new BenchNode(folder.resolve("node"), "")) {
      node.sql(
          "CREATE TABLE t (k bigint, ts timestamp, v double, noise string, INDEX (KEY=k, TS=ts)) OPTIONS (storage_mode='ssd');"
              + "DEPLOY f SELECT "
              + BenchNode.FIVE_AGGREGATES
              + " FROM t WINDOW w AS (PARTITION BY k ORDER BY ts ROWS_RANGE 1d PRECEDING)");
      report.table("In a heap of 256 MB", "Figure");
      report.row(
          "Durable inserts, rows a second",
          ROWS / Timing.seconds(() -> node.insert("t", ROWS, DiskSuite::row)));
      report.row(
          "On disk, MB", (Long) requireNonNull(node.sql("SHOW TABLE STATUS").get(0).get(6)) >> 20);
      Function<List<?>, List<@Nullable Object>> caller = node.caller("f");
      report.row(
          "First request over 2 million rows, s",
          Timing.seconds(
              () ->
                  checkState(
                      Long.valueOf(ROWS / 2 + 1)
                          .equals(caller.apply(List.of(0L, (long) ROWS, 1.0, "")).get(4)))));
      Random random = new Random(1);
      List<Histogram> times =
          Timing.latencies(
              () ->
                  requireNonNull(
                      caller.apply(List.of(0L, (long) ROWS - random.nextInt(10_000), 1.0, ""))),
              () ->
                  requireNonNull(
                      caller.apply(List.of(1L + random.nextInt(KEYS), (long) ROWS, 1.0, ""))));
      report.row("Later requests over them, p50, µs", Timing.micros(times.get(0), 50));
      report.row(
          "A request over the 100 rows of a random key, p50, µs", Timing.micros(times.get(1), 50));
      report.row(
          "GROUP BY over all rows, s",
          Timing.seconds(
              () ->
                  checkState(
                      node.sql("SELECT k, count(*), max(noise) FROM t GROUP BY k").size()
                          == KEYS + 1)));
    }
  }
}
