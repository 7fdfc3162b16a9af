package io.windrow.multijvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Shuffled, repeated and corrected rows come through Kafka, while requests are served and logged
 * and the node is killed. The rows of a round go to one half of the keys and its requests to the
 * other, since a write that is in flight may or may not be seen.
 */
class LateStreamTest {
  private static final int PARTITIONS = 3;
  private static final int KEYS = 40;
  private static final int ROUNDS = 8;
  private static final int IDS_PER_ROUND = 4_000;
  private static final String KEPT =
      ", seen timestamp DEFAULT now(), PRIMARY KEY (id)) OPTIONS (known_at='seen', keep_history=true);";
  private static final String FEATURES =
      "SELECT id AS ask, sum(v) OVER w AS total, count(v) OVER w AS n, max(v) OVER w AS most, stddev(v) OVER w AS spread, distinct_count(v) OVER w AS kinds, lag(v, 3) OVER w AS third,"
          + " x.newest FROM asks, LATERAL (SELECT sum(id) AS newest FROM events e WHERE e.k = asks.k AND e.ts > asks.ts - 50ms AND e.ts <= asks.ts) x"
          + " WINDOW w AS (UNION events PARTITION BY k ORDER BY ts ROWS_RANGE 900 PRECEDING)";

  @TempDir Path folder;
  private final Random random = new Random(18);

  private static ProducerRecord<byte[], byte[]> event(int id, int k, long ts, double v) {
    return new ProducerRecord<>(
        "events",
        Math.floorMod(id, PARTITIONS),
        null,
        "{\"id\": %d, \"k\": %d, \"ts\": %d, \"v\": %s}".formatted(id, k, ts, v).getBytes(UTF_8));
  }

  /** New rows, and corrections of those of this half's last round. Either may come twice. */
  private List<ProducerRecord<byte[], byte[]>> burst(int round) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (int i = 0; i < IDS_PER_ROUND; i++) {
      int id = IDS_PER_ROUND * (round >= 2 && i % 5 == 0 ? round - 2 : round) + i;
      for (int versions = random.nextInt(8) == 0 ? 2 : 1; versions > 0; versions--) {
        records.addAll(
            Collections.nCopies(
                random.nextInt(6) == 0 ? 2 : 1,
                event(
                    id,
                    2 * random.nextInt(KEYS / 2) + round % 2,
                    200L * round + random.nextInt(600),
                    random.nextInt(50) / 7.0)));
      }
    }
    Collections.shuffle(records, random);
    return records;
  }

  /**
   * A row shows that its partition's earlier batches are stored, and the second one that the first
   * one's is.
   */
  private static void awaitStored(Broker kafka, Single node, int round) {
    for (long mark : List.of(2L * round + 1, 2L * round + 2)) {
      kafka.send(
          IntStream.rangeClosed(1, PARTITIONS).mapToObj(id -> event(-id, -1, mark, 0)).toList());
      Child.await(
          "mark " + mark,
          () ->
              node.api
                      .sql(
                          "SELECT count(*) FROM events WHERE k = -1 AND ts = timestamp("
                              + mark
                              + ")")
                      .get(0)
                      .get(0)
                  == PARTITIONS);
    }
  }

  @Test
  void aBackfillFromTheHistoryEqualsEveryLoggedAnswer() throws IOException {
    try (Broker kafka = new Broker(folder);
        Single node =
            new Single(
                    folder,
                    "",
                    Stream.concat(
                            Broker.QUICK_GROUPS.stream(),
                            Stream.of("--set=windrow.kafka.max.poll.records=200"))
                        .toArray(String[]::new))
                .start()) {
      kafka.create("events", PARTITIONS);
      String columns = " (id int, k int, ts timestamp, v double";
      node.api.sql(
          "CREATE DATABASE d; USE d; CREATE TABLE events"
              + columns
              + KEPT
              + "CREATE TABLE asks"
              + columns
              + KEPT
              + "DEPLOY f OPTIONS (log='log', log_rate=1) "
              + FEATURES
              + "; CREATE SOURCE s INTO events OPTIONS (servers='"
              + kafka.servers()
              + "', topic='events')");
      awaitStored(kafka, node, -1);
      Map<Integer, JsonNode> answers = new HashMap<>();
      for (int round = 0; round < ROUNDS; round++) {
        double before = node.api.metric("windrow_source_rows_total");
        kafka.send(burst(round));
        if (round % 3 == 1) {
          while (node.api.metric("windrow_source_rows_total") == before) {
            assertThat(node.process.isAlive()).isTrue();
          }
          node.process.close();
          node.start();
        }
        for (int i = 0; i < 60; i++) {
          Map<String, Object> ask =
              Map.of(
                  "id",
                  answers.size(),
                  "k",
                  2 * random.nextInt(KEYS / 2) + (round + 1) % 2,
                  "ts",
                  200 * round + random.nextInt(600),
                  "v",
                  0.1 * i);
          answers.put(
              answers.size(),
              node.api
                  .call(
                      "POST", "/dbs/d/deployments/f", Map.of("input", List.of(ask), "store", true))
                  .data()
                  .at("/data/0"));
        }
        awaitStored(kafka, node, round);
      }
      node.api.sql("CHECK DEPLOYMENT f"); // it has the log's last lines written

      JsonNode backfill = node.api.sql("offsync", FEATURES).data();
      List<String> names = Streams.stream(backfill.get("columns")).map(JsonNode::asText).toList();
      assertThat(backfill.get("data")).hasSize(answers.size());
      List<JsonNode> logged = new ArrayList<>();
      for (Path file : MoreFiles.listFiles(folder.resolve("log"))) {
        for (String line :
            file.toString().endsWith(".jsonl") ? Files.readAllLines(file) : List.<String>of()) {
          logged.add(Api.JSON.readTree(line));
        }
      }
      assertThat(logged).hasSize(answers.size());
      for (JsonNode line : logged) {
        int id = line.get("id").asInt();
        for (int column = 0; column < names.size(); column++) {
          assertThat(backfill.get("data").get(id).get(column))
              .as("%s of %s", names.get(column), line)
              .isEqualTo(line.get("feature_" + names.get(column)))
              .isEqualTo(answers.get(id).get(names.get(column)));
        }
      }
      assertThat(logged.stream().filter(line -> line.get("feature_n").asInt() > 50).count())
          .isGreaterThan(200);
      assertThat(node.api.sql("offsync", "SELECT count(*) FROM events").numbers())
          .isEqualTo(node.api.sql("SELECT count(*) FROM events"));
    }
  }
}
