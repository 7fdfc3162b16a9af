package io.windrow.multijvm;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Futures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A real Kafka broker, as a process. */
final class Broker implements AutoCloseable {
  /** With these, a node that was killed is soon out of its group. */
  static final List<String> QUICK_GROUPS =
      List.of(
          "--set=windrow.kafka.session.timeout.ms=2000",
          "--set=windrow.kafka.heartbeat.interval.ms=500");

  private final int port = Child.freePort();
  private final Path settings;
  final Admin admin;
  Child process;

  Broker(Path folder) throws IOException {
    int controller = Child.freePort();
    settings =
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
                "auto.create.topics.enable=false",
                "offsets.topic.replication.factor=1",
                "offsets.topic.num.partitions=1",
                "group.initial.rebalance.delay.ms=0",
                "group.min.session.timeout.ms=1000"));
    Child format =
        java(
            "kafka.tools.StorageTool",
            "format",
            "-t",
            "AAAAAAAAAAAAAAAAAAAAAg",
            "-c",
            settings.toString());
    assertThat(format.awaitExit()).as(format.output()).isZero();
    start();
    admin = Admin.create(Map.of("bootstrap.servers", servers()));
  }

  private Child java(String... arguments) {
    return new Child(
        settings.resolveSibling("kafka.log"),
        "",
        Stream.concat(
                Stream.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-Xmx512m",
                    "-XX:TieredStopAtLevel=1",
                    "-cp",
                    System.getProperty("java.class.path")),
                Stream.of(arguments))
            .toList());
  }

  void start() {
    process = java("kafka.Kafka", settings.toString());
  }

  String servers() {
    return "127.0.0.1:" + port;
  }

  void create(String topic, int partitions) {
    Futures.getUnchecked(
        admin.createTopics(List.of(new NewTopic(topic, partitions, (short) 1))).all());
  }

  /** It returns when the broker has them all. A value may be null. */
  void send(String topic, int partition, List<byte[]> values) {
    send(
        values.stream()
            .map(value -> new ProducerRecord<byte[], byte[]>(topic, partition, null, value))
            .toList());
  }

  void send(List<ProducerRecord<byte[], byte[]>> records) {
    try (KafkaProducer<byte[], byte[]> producer =
        new KafkaProducer<>(
            Map.of("bootstrap.servers", servers(), "max.in.flight.requests.per.connection", "1"),
            new ByteArraySerializer(),
            new ByteArraySerializer())) {
      records.stream().map(producer::send).toList().forEach(Futures::getUnchecked);
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    process.close();
  }
}
