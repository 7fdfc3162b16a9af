package io.windrow.multijvm;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Futures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real broker, and a node that is killed while it reads. */
class KafkaTest {
  private static final int RECORDS = 60_000;

  @TempDir Path folder;

  private Child broker(int port) throws IOException {
    int controller = Child.freePort();
    Path settings =
        Files.write(
            folder.resolve("kafka.properties"),
            List.of(
                "process.roles=broker,controller",
                "node.id=1",
                "controller.quorum.voters=1@127.0.0.1:" + controller,
                "listeners=PLAINTEXT://127.0.0.1:" + port + ",CONTROLLER://127.0.0.1:" + controller,
                "controller.listener.names=CONTROLLER",
                "log.dirs=" + folder.resolve("kafka"),
                "num.partitions=3",
                "offsets.topic.replication.factor=1",
                "offsets.topic.num.partitions=1",
                "group.initial.rebalance.delay.ms=0",
                "group.min.session.timeout.ms=1000"));
    Function<List<String>, Child> java =
        arguments ->
            new Child(
                folder.resolve("kafka.log"),
                "",
                Stream.concat(
                        Stream.of(
                            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                            "-Xmx512m",
                            "-XX:TieredStopAtLevel=1",
                            "-cp",
                            System.getProperty("java.class.path")),
                        arguments.stream())
                    .toList());
    Child format =
        java.apply(
            List.of(
                "kafka.tools.StorageTool",
                "format",
                "-t",
                "AAAAAAAAAAAAAAAAAAAAAg",
                "-c",
                settings.toString()));
    assertThat(format.awaitExit()).as(format.output()).isZero();
    return java.apply(List.of("kafka.Kafka", settings.toString()));
  }

  @Test
  void everyGoodRecordIsStoredOnceAndEveryBadOneIsKept() throws Exception {
    int port = Child.freePort();
    try (Child kafka = broker(port);
        Single node =
            new Single(
                    folder,
                    "",
                    "--set=windrow.kafka.session.timeout.ms=2000",
                    "--set=windrow.kafka.heartbeat.interval.ms=500",
                    "--set=windrow.kafka.max.poll.records=100")
                .start();
        KafkaProducer<String, String> producer =
            new KafkaProducer<>(
                Map.of("bootstrap.servers", "127.0.0.1:" + port),
                new StringSerializer(),
                new StringSerializer())) {
      List<Future<?>> sent = new ArrayList<>();
      for (int id = 0; id < RECORDS; id++) {
        String value =
            id % 10_000 != 7
                ? "{\"id\": " + id + ", \"k\": " + id % 50 + ", \"other\": [1]}"
                : Arrays.asList("{\"id\": \"x\"}", "{\"id\": 1", null).get(id % 3);
        sent.add(producer.send(new ProducerRecord<>("events", id % 3, "", value)));
      }
      producer.flush();
      sent.forEach(Futures::getUnchecked);
      node.api.sql(
          "CREATE DATABASE d; CREATE TABLE t (id int, k int, INDEX (KEY=k, TS=id), INDEX (KEY=id)); CREATE SOURCE s INTO t OPTIONS (servers='127.0.0.1:"
              + port
              + "', topic='events')");
      for (int kills = 0; kills < 3; kills++) {
        Child.await(
            "rows from " + kafka.log, () -> node.api.metric("windrow_source_rows_total") > 0);
        assertThat(node.api.sql("SELECT count(*) FROM t").get(0).get(0)).isLessThan(RECORDS - 6);

        node.process.close();
        node.start();
      }
      Child.await(
          "the last rows",
          () -> node.api.sql("SELECT count(*) FROM t").get(0).get(0) >= RECORDS - 6);
      assertThat(node.api.sql("SELECT count(*), distinct_count(id) FROM t"))
          .containsExactly(List.of(RECORDS - 6L, RECORDS - 6L));
      assertThat(
              node.api.sql(
                  "SELECT count(*) FROM t WHERE k = id % 50 AND id % 10000 != 7 AND id < "
                      + RECORDS))
          .containsExactly(List.of(RECORDS - 6L));
      Path rejects =
          Path.of(node.api.sql("online", "SHOW SOURCES").data().at("/data/0/5").asText());
      assertThat(Set.copyOf(Files.readAllLines(rejects)))
          .hasSize(6)
          .anyMatch(line -> line.contains("expected int"))
          .anyMatch(line -> line.contains("not valid JSON"));
      assertThat(node.api.sql("online", "DROP TABLE t").body()).contains("is filled by source");
      node.api.sql(
          "DROP SOURCE s; TRUNCATE t; CREATE SOURCE s INTO t OPTIONS (servers='127.0.0.1:"
              + port
              + "', topic='events', start='latest')");
      Child.await(
          "a new record",
          () ->
              Futures.getUnchecked(producer.send(new ProducerRecord<>("events", "{\"id\": -1}")))
                      .hasOffset()
                  && node.api.sql("SELECT count(*) FROM t").get(0).get(0) > 0);
      assertThat(node.api.sql("SELECT max(id) FROM t")).containsExactly(List.of(-1L));

      node.api.sql(
          "DROP SOURCE s; CREATE SOURCE s INTO t OPTIONS (servers='127.0.0.1:"
              + port
              + "', topic='missing')");
      Child.await(
          "the error",
          () -> node.api.sql("online", "SHOW SOURCES").body().contains("there is no topic"));
    }
  }
}
