package io.windrow.benchmarks.online;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Plot;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Traffic;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The paper's sweeps, through the embedded API: how a request's cost follows each kind of work. */
public final class SweepSuite implements Suite {
  private static final int KEYS = 16;
  private static final int WIDE_COLUMNS = 1_000;
  private static final List<String> AGGREGATES = List.of("sum", "max", "avg");

  private int deployments;

  @Override
  public void run(Path folder, Report report) throws Exception {
    Plot plot = new Plot();
    try (BenchNode node = new BenchNode(folder, "")) {
      node.sql(
          "CREATE TABLE t (" + BenchNode.COLUMNS + "); CREATE TABLE u (" + BenchNode.COLUMNS + ")");
      for (String table : List.of("t", "u")) {
        node.insert(
            table,
            KEYS * 100_000,
            row -> List.of((long) row % KEYS, (long) row / KEYS, BenchNode.value(row)));
      }
      Traffic.Client usual = client(node, windows(1, 100), 1);
      Traffic.saturate(usual, 2, 5);
      report.table("Sweep", "Size", "p50, µs", "Requests a second");
      sweep(
          report,
          plot,
          "Threads",
          List.of(1, 2, 4, 8, 16),
          threads -> Traffic.saturate(usual, threads, 1.5));
      sweep(
          report,
          plot,
          "Windows of 100 rows",
          List.of(1, 2, 4, 8, 16),
          count -> warm(client(node, windows(count, 100), 1)));
      sweep(
          report,
          plot,
          "Rows in the window",
          List.of(10, 100, 1_000, 10_000, 100_000),
          rows -> warm(client(node, windows(1, rows), 1)));
      sweep(
          report,
          plot,
          "LAST JOINs on different keys",
          List.of(1, 2, 4, 8, 16),
          count -> warm(client(node, joins(count), 1)));
      sweep(
          report,
          plot,
          "Features over 100 rows",
          List.of(20, 210, 2_100),
          count -> warm(wide(node, count)));
    }
    plot.write(Path.of("docs/sweeps.svg"));
  }

  private interface Point {
    Traffic.Outcome measure(int size) throws Exception;
  }

  private static void sweep(Report report, Plot plot, String name, List<Integer> sizes, Point point)
      throws Exception {
    Map<Integer, Double> medians = new LinkedHashMap<>();
    for (int size : sizes) {
      Traffic.Outcome outcome = point.measure(size);
      medians.put(size, outcome.micros(50));
      report.row(medians.size() == 1 ? name : "", size, outcome.micros(50), outcome.perSecond());
    }
    plot.add(name + ": p50, µs", medians);
  }

  private static Traffic.Outcome warm(Traffic.Client client) throws Exception {
    // The code of thousands of features takes the JIT compiler a while.
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    for (long before = -100, seconds = 0;
        compiler.getTotalCompilationTime() - before > 50 && seconds < 60;
        seconds++) {
      before = compiler.getTotalCompilationTime();
      Traffic.saturate(client, 1, 1);
    }
    return Traffic.saturate(client, 1, 1);
  }

  private static String windows(int count, int rows) {
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                BenchNode.FIVE_AGGREGATES.replace(
                    "OVER w",
                    "OVER (PARTITION BY k ORDER BY ts ROWS " + (rows - 1 + i) + " PRECEDING)"))
        .collect(joining(", ", "SELECT ", " FROM t"));
  }

  private static String joins(int count) {
    return IntStream.range(0, count)
            .mapToObj(i -> "u" + i + ".v")
            .collect(joining(", ", "SELECT ", " FROM t"))
        + IntStream.range(0, count)
            .mapToObj(
                i ->
                    " LAST JOIN u AS u"
                        + i
                        + " ORDER BY u"
                        + i
                        + ".ts ON (t.k + "
                        + i
                        + ") % "
                        + KEYS
                        + " = u"
                        + i
                        + ".k")
            .collect(joining());
  }

  /** As in the paper, there are about two features for each column. */
  private Traffic.Client wide(BenchNode node, int features) {
    int columns = features * WIDE_COLUMNS / 2_100 + (features < 100 ? 1 : 0);
    String table = "wide" + features;
    node.sql(
        "CREATE TABLE "
            + table
            + " (k bigint, ts timestamp, "
            + IntStream.range(0, columns).mapToObj(i -> "c" + i + " double").collect(joining(", "))
            + ", INDEX (KEY=k, TS=ts))");
    node.insert(table, KEYS * 100, row -> row(row % KEYS, row / KEYS, columns));
    return client(
        node,
        IntStream.range(0, features)
            .mapToObj(i -> AGGREGATES.get(i / columns) + "(c" + i % columns + ") OVER w")
            .collect(
                joining(
                    ", ",
                    "SELECT ",
                    " FROM "
                        + table
                        + " WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 99 PRECEDING)")),
        columns);
  }

  private static List<?> row(long key, long time, int columns) {
    List<Object> row = new ArrayList<>(List.of(key, time));
    for (int column = 0; column < columns; column++) {
      row.add(BenchNode.value(time * columns + column));
    }
    return row;
  }

  private Traffic.Client client(BenchNode node, String query, int columns) {
    String name = "f" + deployments++;
    node.sql("DEPLOY " + name + " " + query);
    Function<List<?>, List<@Nullable Object>> caller = node.caller(name);
    return closer ->
        () ->
            requireNonNull(
                caller.apply(
                    row(
                        ThreadLocalRandom.current().nextInt(KEYS),
                        100_000 + ThreadLocalRandom.current().nextInt(1_000),
                        columns)));
  }
}
