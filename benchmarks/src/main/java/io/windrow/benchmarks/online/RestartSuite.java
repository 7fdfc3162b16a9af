package io.windrow.benchmarks.online;

import static com.google.common.base.Preconditions.checkState;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Http;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Server;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Timing;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Ten million rows on two million keys: their load, and a new process after SIGKILL until ten
 * thousand keys have answered.
 */
public final class RestartSuite implements Suite {
  private static final int ROWS = 10_000_000;
  private static final int KEYS = 2_000_000;
  private static final int ASKED_KEYS = 10_000;
  private static final int BATCH = 1_000;

  @Override
  public void run(Path folder, Report report) throws Exception {
    double load;
    try (Server server = new Server(folder);
        Http http = new Http(server.port)) {
      http.sql(
          "CREATE TABLE t ("
              + BenchNode.COLUMNS
              + "); DEPLOY f SELECT count(v) OVER (PARTITION BY k ORDER BY ts ROWS 100 PRECEDING) FROM t");
      load =
          Timing.seconds(
              () -> {
                for (long first = 0; first < ROWS; first += BATCH) {
                  http.insert(
                      "t",
                      LongStream.range(first, first + BATCH)
                          .mapToObj(row -> List.of(row % KEYS, row, BenchNode.value(row))));
                }
              });
    }
    long start = System.nanoTime();
    try (Server server = new Server(folder);
        Http http = new Http(server.port)) {
      double ready = (double) (System.nanoTime() - start) / 1e9;
      for (int first = 0; first < ASKED_KEYS; first += BATCH) {
        JsonNode counts =
            http.data(
                "POST /dbs/b/deployments/f",
                IntStream.range(first, first + BATCH)
                    .mapToObj(key -> "[" + key * (KEYS / ASKED_KEYS) + "," + ROWS + ",0]")
                    .collect(joining(",", "{\"input\":[", "]}")));
        checkState(
            Streams.stream(counts.get("data"))
                .allMatch(row -> row.get(0).asInt() == ROWS / KEYS + 1));
      }
      double answered = (double) (System.nanoTime() - start) / 1e9;
      checkState(http.sql("SHOW TABLE STATUS").at("/0/4").asLong() == ROWS);
      report.table(
          "Load, s",
          "Restart until ready, s",
          "Until 10,000 keys have answered, s",
          "Load over that");
      report.row(load, ready, answered, Report.atLeast(load / answered, 8));
    }
  }
}
