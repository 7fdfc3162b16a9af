package io.windrow.multijvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import com.google.common.util.concurrent.Futures;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.clients.admin.NewPartitions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/**
 * A real broker and a node, each of which meets faults. Every test has a topic, a table and a
 * source of one name.
 */
@Execution(ExecutionMode.SAME_THREAD)
class KafkaTest {
  @TempDir static Path folder;
  private static Broker kafka;
  private static Single node;

  @BeforeAll
  static void start() throws IOException {
    kafka = new Broker(folder);
    node =
        new Single(
                folder,
                "",
                Stream.concat(
                        Broker.QUICK_GROUPS.stream(),
                        Stream.of(
                            "--max-memory-mb=20",
                            "--set=windrow.kafka.max.poll.records=100",
                            "--set=windrow.kafka.max.poll.interval.ms=4000"))
                    .toArray(String[]::new))
            .start();
    node.api.sql("CREATE DATABASE d");
  }

  @AfterEach
  void dropTheSource() {
    node.api.sql("DROP DATABASE d CASCADE; CREATE DATABASE d");
  }

  @AfterAll
  static void stop() {
    node.close();
    kafka.close();
  }

  private static Api.Answer createSource(String name, String options) {
    return node.api.sql(
        "onsync",
        "CREATE TABLE %1$s (id int, k int, s string, INDEX (KEY=k, TS=id), INDEX (KEY=id)); CREATE SOURCE %1$s INTO %1$s OPTIONS (servers='%2$s', topic='%1$s'%3$s)"
            .formatted(name, kafka.servers(), options));
  }

  private static List<byte[]> rows(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(
            id -> ("{\"id\": " + id + ", \"k\": " + id % 50 + ", \"other\": [1]}").getBytes(UTF_8))
        .toList();
  }

  private static JsonNode shown(String column) {
    JsonNode sources = node.api.sql("online", "SHOW SOURCES").data();
    return sources.at(
        "/data/0/"
            + Streams.stream(sources.get("columns"))
                .map(JsonNode::asText)
                .toList()
                .indexOf(column));
  }

  private static void awaitShown(String column, String text) {
    Child.await(column + " " + text, () -> shown(column).asText().contains(text));
  }

  private static long count(String table) {
    return node.api.sql("SELECT count(*) FROM " + table).get(0).get(0);
  }

  /** In the end the table has each id of the range once, and no other. */
  private static void awaitIds(String table, long from, long to) {
    Child.await(
        "the rows of " + table,
        () -> count(table) >= to - from && shown("Lag").asText().equals("0"));
    assertThat(node.api.sql("SELECT count(*), distinct_count(id), min(id), max(id) FROM " + table))
        .containsExactly(List.of(to - from, to - from, from, to - 1));
  }

  private static List<String> rejects() throws IOException {
    return Files.readAllLines(Path.of(shown("Rejects_file").asText()));
  }

  @Test
  void everyGoodRecordIsStoredOnceAndEveryBadOneIsKeptAlthoughTheNodeIsKilled() throws IOException {
    kafka.create("killed", 3);
    List<byte[]> bad =
        Arrays.asList("{\"id\": \"x\"}".getBytes(UTF_8), "{\"id\": 1".getBytes(UTF_8), null);
    for (int partition = 0; partition < 3; partition++) {
      List<byte[]> values = new ArrayList<>(rows(20_000 * partition, 20_000 * (partition + 1)));
      values.add(7, bad.get(partition));
      kafka.send("killed", partition, values);
    }
    createSource("killed", "").data();
    for (int kills = 0; kills < 3; kills++) {
      Child.await("rows", () -> node.api.metric("windrow_source_rows_total") > 0);
      assertThat(count("killed")).isLessThan(60_000);
      node.process.close();
      node.start();
    }
    awaitIds("killed", 0, 60_000);
    assertThat(node.api.sql("SELECT count(*) FROM killed WHERE k = id % 50"))
        .containsExactly(List.of(60_000L));
    assertThat(Set.copyOf(rejects()))
        .hasSize(3)
        .anyMatch(line -> line.contains("expected int"))
        .anyMatch(line -> line.contains("not valid JSON"));
    assertThat(node.api.sql("online", "DROP TABLE killed").body()).contains("is filled by source");
  }

  @Test
  void latestIsTheMomentOfTheStatementAlsoForLaterPartitionsAndTopics() {
    kafka.create("growing", 1);
    kafka.send("growing", 0, rows(-50, 0));
    createSource("growing", ", start='latest'").data();
    kafka.send("growing", 0, rows(0, 100));
    Futures.getUnchecked(
        kafka.admin.createPartitions(Map.of("growing", NewPartitions.increaseTo(2))).all());
    kafka.send("growing", 1, rows(100, 210));
    awaitIds("growing", 0, 210);

    Futures.getUnchecked(kafka.admin.deleteTopics(List.of("growing")).all());
    awaitShown("Error", "there is no topic");
    kafka.create("growing", 1);
    kafka.send("growing", 0, rows(210, 510));
    awaitIds("growing", 0, 510);
  }

  @Test
  void theOffsetsOutlastKafkasMemoryOfTheGroup() {
    kafka.create("forgotten", 1);
    kafka.send("forgotten", 0, rows(0, 300));
    createSource("forgotten", "").data();
    awaitIds("forgotten", 0, 300);
    node.process.stop();
    assertThat(node.process.awaitExit()).isEqualTo(143);
    List<String> groups = groups();
    assertThat(groups).isNotEmpty();
    Futures.getUnchecked(kafka.admin.deleteConsumerGroups(groups).all());
    kafka.send("forgotten", 0, rows(300, 400));
    node.start();
    awaitIds("forgotten", 0, 400);
  }

  private static List<String> groups() {
    return Futures.getUnchecked(kafka.admin.listGroups().all()).stream()
        .map(GroupListing::groupId)
        .toList();
  }

  private static List<String> members() {
    return Futures.getUnchecked(kafka.admin.describeConsumerGroups(groups()).all())
        .values()
        .stream()
        .map(ConsumerGroupDescription::members)
        .flatMap(Collection::stream)
        .map(member -> member.consumerId())
        .toList();
  }

  @Test
  void aSourceAtTheMemoryLimitWaitsInItsGroupAndKeepsEachBadRecordOnce() throws IOException {
    kafka.create("blocked", 1);
    createSource("blocked", "").data();
    node.api.sql("CREATE TABLE filler (s string, k int, INDEX (KEY=k))");
    Random random = new Random(1);
    Function<Integer, String> noise =
        length ->
            random
                .ints(length, 'a', 'z')
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    while (node.api
            .call(
                "PUT",
                "/dbs/d/tables/filler",
                Map.of("value", List.of(List.of(noise.apply(400_000), random.nextInt()))))
            .status()
        == 200) {
      assertThat(count("filler")).isLessThan(200);
    }
    Child.await("a member", () -> !members().isEmpty());
    List<String> members = members();
    kafka.send(
        "blocked",
        0,
        List.of(
            "bad".getBytes(UTF_8), ("[0, 0, \"" + noise.apply(900_000) + "\"]").getBytes(UTF_8)));
    awaitShown("State", "blocked");
    double refused = node.api.metric("windrow_memory_refused_writes_total");
    Child.await(
        "more tries than fit a poll's interval",
        () -> node.api.metric("windrow_memory_refused_writes_total") > refused + 5);
    assertThat(shown("Error").asText()).contains("max_memory_mb");
    assertThat(node.api.metric("windrow_source_lag_records")).isPositive();
    assertThat(members()).isEqualTo(members);
    node.api.sql("DROP TABLE filler");
    awaitIds("blocked", 0, 1);
    assertThat(rejects()).hasSize(1);
  }

  @Test
  void aDeadBrokerShowsAndTheSourceGoesOnWhenItIsBack() {
    kafka.create("outage", 1);
    kafka.send("outage", 0, rows(0, 10));
    createSource("outage", "").data();
    awaitIds("outage", 0, 10);
    assertThat(node.api.metric("windrow_source_running")).isEqualTo(1);
    kafka.process.close();
    awaitShown("Error", "does not answer");
    assertThat(shown("State").asText()).isEqualTo("failing");
    assertThat(shown("Newest_row_age_ms").asLong()).isPositive();
    assertThat(node.api.metric("windrow_source_running")).isZero();
    kafka.start();
    kafka.send("outage", 0, rows(10, 20));
    awaitIds("outage", 0, 20);
    awaitShown("State", "running");
  }

  @Test
  void recordsInAvroWaitForTheirRegistry() throws IOException {
    String id = "{\"name\": \"id\", \"type\": \"int\"}";
    Map<String, String> fields =
        Map.of("1", id, "2", "{\"name\": \"k\", \"type\": \"long\"}, " + id);
    int port = Child.freePort();
    kafka.create("avro", 1);
    kafka.send(
        "avro",
        0,
        List.of(new byte[] {0, 0, 0, 0, 1, 0}, new byte[] {0, 0, 0, 0, 2, 14, 2}, new byte[] {1}));
    createSource("avro", ", format='avro', registry='http://127.0.0.1:" + port + "'").data();
    awaitShown("Error", "schema registry");
    HttpServer registry =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0);
    registry.createContext(
        "/schemas/ids/",
        call -> {
          byte[] body =
              Api.JSON.writeValueAsBytes(
                  Map.of(
                      "schema",
                      "{\"type\": \"record\", \"name\": \"e\", \"fields\": ["
                          + fields.get(call.getRequestURI().getPath().replaceAll(".*/", ""))
                          + "]}"));
          call.sendResponseHeaders(200, body.length);
          call.getResponseBody().write(body);
          call.close();
        });
    registry.start();
    try {
      awaitIds("avro", 0, 2);
    } finally {
      registry.stop(0);
    }
    assertThat(node.api.sql("SELECT id, k FROM avro WHERE k IS NOT NULL"))
        .containsExactly(List.of(1L, 7L));
    assertThat(rejects()).hasSize(1);
  }
}
