package io.windrow.benchmarks.online;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Http;
import io.windrow.benchmarks.kit.LocalCluster;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Traffic;
import io.windrow.core.row.KeyWriter;
import io.windrow.window.protocol.Addresses;
import java.io.IOException;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The local cluster with its default settings: traffic between nodes, and placement under skew. */
public final class ClusterSuite implements Suite {
  private static final String REQUEST = "POST /dbs/b/deployments/";
  private static final int KEYS = 320;
  private static final int PORT = 9081;
  private static final int PLACEMENT_SECONDS = 40;

  private static String body(IntStream keys) {
    return keys.mapToObj(key -> "[" + key + "," + 1_000_000 + ",0]")
        .collect(joining(",", "{\"input\":[", "]}"));
  }

  @Override
  public void run(Path folder, Report report) throws Exception {
    try (LocalCluster cluster = new LocalCluster(folder, "")) {
      cluster.control("start");
      try (Http http = new Http(PORT)) {
        http.sql(
            "CREATE DATABASE b;"
                + RequestSuite.DEPLOY
                + "; DEPLOY heavy SELECT count_where(v, v > at(v, 0)) OVER (PARTITION BY k ORDER BY ts) FROM t");
        for (int first = 0; first < KEYS * 3_000; first += 10_000) {
          http.insert(
              "t",
              IntStream.range(first, first + 10_000)
                  .mapToObj(row -> List.of(row % KEYS, row, BenchNode.value(row))));
        }
        report.table("Three nodes and Cassandra on these cores", "Figure");
        traffic(http, report);
        for (int node = 0; node < 2; node++) {
          placement(http, node, report);
        }
      }
    }
  }

  /**
   * The bytes and the packets with data that the nodes have sent each other, as the kernel counts
   * them.
   */
  private static long[] sent() throws IOException {
    String sockets =
        new String(
            new ProcessBuilder("ss", "-tinH", "dport >= :7351 and dport <= :7353")
                .start()
                .getInputStream()
                .readAllBytes(),
            UTF_8);
    return Stream.of("bytes_sent", "data_segs_out")
        .mapToLong(
            name ->
                Pattern.compile(name + ":(\\d+)")
                    .matcher(sockets)
                    .results()
                    .mapToLong(count -> Long.parseLong(count.group(1)))
                    .sum())
        .toArray();
  }

  /**
   * One request at a time, so that a packet is a message. What the nodes send while idle is taken
   * off.
   */
  private static void traffic(Http http, Report report) throws Exception {
    Traffic.Client client =
        closer ->
            () ->
                http.call(
                    REQUEST + "f", body(IntStream.of(ThreadLocalRandom.current().nextInt(KEYS))));
    Traffic.saturate(client, 1, 15);
    long[] before = sent();
    Traffic.Outcome outcome = Traffic.saturate(client, 1, 5);
    long[] after = sent();
    Thread.sleep(5_000);
    long[] idle = sent();
    IntToDoubleFunction perRequest =
        i ->
            (double) (after[i] - before[i] - (idle[i] - after[i]))
                / (double) outcome.nanos().getTotalCount();
    report.row("A request for a random key, p50, µs", outcome.micros(50));
    report.row("Messages between nodes per request", perRequest.applyAsDouble(1));
    report.row("Bytes between nodes per request", perRequest.applyAsDouble(0));
  }

  /** All load goes to the keys that one node has now. */
  private static void placement(Http http, int node, Report report) throws Exception {
    Set<Integer> shards =
        http.data("GET /cluster", "").at("/nodes/" + node + "/shards").findValues("id").stream()
            .map(JsonNode::asInt)
            .collect(Collectors.toSet());
    long database =
        http.sql("SHOW TABLE STATUS").at("/0/0").asLong()
            - 2; // a change takes an id for itself, and then one for each object
    int[] hot =
        IntStream.range(0, KEYS)
            .filter(
                number -> {
                  KeyWriter key = new KeyWriter();
                  key.writeLong(number);
                  return shards.contains(Addresses.shardOf(32, database, key.finish()));
                })
            .toArray();
    Traffic.Client client =
        closer -> {
          Http own = closer.register(new Http(PORT + 2));
          return () ->
              own.call(
                  REQUEST + "heavy",
                  body(ThreadLocalRandom.current().ints(20, 0, hot.length).map(i -> hot[i])));
        };
    Traffic.atRate(client, 2, PLACEMENT_SECONDS, 100);
    JsonNode nodes = http.data("GET /cluster", "").get("nodes");
    DoubleSummaryStatistics loads =
        Streams.stream(nodes)
            .mapToDouble(member -> member.get("load").asDouble())
            .summaryStatistics();
    double onHot =
        nodes.findValues("shards").stream()
            .flatMap(Streams::stream)
            .filter(shard -> shards.contains(shard.get("id").asInt()))
            .mapToDouble(shard -> shard.get("load").asDouble())
            .sum();
    checkState(onHot > 0.6 * loads.getSum(), "the load missed its shards");
    report.row(
        "The busiest node over the mean, "
            + PLACEMENT_SECONDS
            + " s after all load went to node "
            + (node + 1)
            + "'s keys",
        Report.atMost(loads.getMax() / loads.getAverage(), 1.25));
  }
}
