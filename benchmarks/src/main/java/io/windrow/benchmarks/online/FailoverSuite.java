package io.windrow.benchmarks.online;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Streams;
import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Http;
import io.windrow.benchmarks.kit.LocalCluster;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Traffic;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The local cluster with its default settings: its rates, and what callers see when a node dies or
 * stops.
 */
public final class FailoverSuite implements Suite {
  private static final String REQUEST = "POST /dbs/b/deployments/f";
  private static final int KEYS = 500_000;
  private static final int CONNECTIONS = 32;
  private static final int ROWS_PER_INSERT = 1_000;

  /** A call with so many random keys needs every node. */
  private static final int KEYS_PER_PROBE = 30;

  private static final int FAULT_SECONDS = 15;

  private final int rows;

  public FailoverSuite(int rows) {
    this.rows = rows;
  }

  @Override
  public String heap() {
    return "1g";
  }

  @Override
  public void run(Path folder, Report report) throws Exception {
    report.table(Report.number(rows) + " rows on " + Report.number(KEYS) + " keys", "Figure");
    try (LocalCluster cluster = new LocalCluster(folder.resolve("two"), "")) {
      start(cluster, 32);
      report.row("Durable ingest with standbys, rows a second", ingest());
      load(folder.resolve("two/rows.csv"));
      awaitStandbys(1, 32);
      rates(report);
      fault(cluster, "KILL", 1, report);
      cluster.control("restart", "1");
      awaitStandbys(3, 32);
      fault(cluster, "STOP", 2, report);
    }
    try (LocalCluster cluster =
        new LocalCluster(folder.resolve("one"), "-Dwindrow.cluster.copies=1")) {
      start(cluster, 0);
      report.row("Durable ingest without standbys, rows a second", ingest());
    }
  }

  private static void start(LocalCluster cluster, int standbys) throws Exception {
    cluster.control("start");
    try (Http http = new Http(LocalCluster.port(1))) {
      http.sql("CREATE DATABASE b;" + RequestSuite.DEPLOY);
    }
    awaitStandbys(1, standbys);
  }

  /** Until three nodes have a fair share of the shards, and there are just so many standbys. */
  private static void awaitStandbys(int node, int standbys) throws Exception {
    try (Http http = new Http(LocalCluster.port(node))) {
      for (int tries = 0; ; tries++) {
        List<JsonNode> nodes = ImmutableList.copyOf(http.data("GET /cluster", "").get("nodes"));
        if (nodes.size() == 3
            && nodes.stream().allMatch(member -> member.get("shards").size() >= 7)
            && nodes.stream().mapToInt(member -> member.get("standbys").size()).sum() == standbys) {
          return;
        }
        checkState(tries < 600, "the shards and their standbys have not spread: %s", nodes);
        Thread.sleep(500);
      }
    }
  }

  /** Keys from {@code first} on. */
  private static String rows(int count, int first) {
    return ThreadLocalRandom.current()
        .ints(count, first, first + KEYS)
        .mapToObj(key -> "[" + key + ",50000000,1]")
        .collect(joining(",", "[", "]"));
  }

  private static double ingest() throws Exception {
    Traffic.Client writer =
        closer -> {
          Http http = closer.register(new Http(LocalCluster.port(1)));
          return () ->
              http.call("PUT /dbs/b/tables/t", "{\"value\":" + rows(ROWS_PER_INSERT, KEYS) + "}");
        };
    Traffic.saturate(writer, 8, 30);
    return ROWS_PER_INSERT * Traffic.saturate(writer, 8, 10).perSecond();
  }

  private void load(Path file) throws IOException {
    try (BufferedWriter out = Files.newBufferedWriter(file)) {
      for (int row = 0; row < rows; row++) {
        out.write(row % KEYS + "," + row + "," + BenchNode.value(row) + "\n");
      }
    }
    try (Http http = new Http(LocalCluster.port(1))) {
      http.sql(
          "LOAD DATA INFILE '"
              + file
              + "' INTO TABLE t OPTIONS (header = false, mode = 'overwrite')");
    }
  }

  private static void rates(Report report) throws Exception {
    Function<Supplier<String[]>, Traffic.Client> calling =
        call ->
            closer -> {
              Http http = closer.register(new Http(LocalCluster.port(1)));
              return () -> {
                String[] next = call.get();
                http.call(next[0], next[1]);
              };
            };
    Traffic.Client requests =
        calling.apply(() -> new String[] {REQUEST, "{\"input\":" + rows(1, 0) + "}"});
    Traffic.Client probes = calling.apply(() -> new String[] {"GET /health/live", ""});
    Traffic.saturate(requests, CONNECTIONS, 70);
    Traffic.saturate(probes, CONNECTIONS, 5);
    double probed = Traffic.saturate(probes, CONNECTIONS, 5).perSecond();
    double served = Traffic.saturate(requests, CONNECTIONS, 10).perSecond();
    report.row("`/health/live` on one node, a second", probed);
    report.row("Requests for random keys through that node, a second", served);
    report.row("The second over the first", Report.atLeast(served / probed, 0.25));
  }

  /** Node 3 takes the calls. A read that fails or is wrong ends the suite. */
  private void fault(LocalCluster cluster, String signal, int victim, Report report)
      throws Exception {
    AtomicLong lastWrite = new AtomicLong(System.nanoTime());
    LongAccumulator longestGap = new LongAccumulator(Math::max, 0);
    Traffic.Client writer =
        closer -> {
          Http http = closer.register(new Http(LocalCluster.port(3)));
          return () -> {
            try {
              http.call("PUT /dbs/b/tables/t", "{\"value\":" + rows(KEYS_PER_PROBE, KEYS) + "}");
              long now = System.nanoTime();
              longestGap.accumulate(now - lastWrite.getAndSet(now));
            } catch (IOException refused) {
              checkState(requireNonNull(refused.getMessage()).contains("may or may not"), refused);
            }
            Thread.sleep(50);
          };
        };
    Traffic.Client reader =
        closer -> {
          Http http = closer.register(new Http(LocalCluster.port(3)));
          return () -> {
            JsonNode answers =
                http.data(REQUEST, "{\"input\":" + rows(KEYS_PER_PROBE, 0) + "}").get("data");
            checkState(
                Streams.stream(answers).allMatch(row -> row.get(4).asInt() == rows / KEYS),
                "rows are missing: %s",
                answers);
            Thread.sleep(20);
          };
        };
    Traffic.saturate(reader, 2, 3);
    lastWrite.set(System.nanoTime());
    FutureTask<Traffic.Outcome> writes =
        new FutureTask<>(() -> Traffic.saturate(writer, 2, FAULT_SECONDS));
    FutureTask<Traffic.Outcome> reads =
        new FutureTask<>(() -> Traffic.saturate(reader, 2, FAULT_SECONDS));
    List.of(writes, reads).forEach(calls -> new Thread(calls).start());
    Thread.sleep(2_000);
    cluster.signal(signal, victim);
    report.row(
        "SIG" + signal + " of the oldest node: the longest read, s",
        Report.atMost(reads.get().micros(100) / 1e6, 1).replace("×", ""));
    writes.get();
    longestGap.accumulate(System.nanoTime() - lastWrite.get());
    report.row(
        "The longest time without a write, s",
        Report.atMost((double) longestGap.get() / 1e9, 10).replace("×", ""));
  }
}
