package io.windrow.benchmarks.kit;

import com.google.common.util.concurrent.Futures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import kafka.tools.StorageTool;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.StringSerializer;

/** A Kafka broker on loopback, as a process. */
public final class Kafka implements AutoCloseable {
  private static final String HEAP = "1g";

  public final String servers;
  private final Process process;

  public Kafka(Path folder) throws IOException, InterruptedException {
    int port = Ports.free();
    servers = "127.0.0.1:" + port;
    String controller = "127.0.0.1:" + Ports.free();
    Path settings =
        Files.writeString(
            Files.createDirectories(folder).resolve("server.properties"),
            """
        node.id=1
        process.roles=controller,broker
        listeners=CONTROLLER://%2$s,PLAINTEXT://%1$s
        controller.listener.names=CONTROLLER
        controller.quorum.voters=1@%2$s
        offsets.topic.replication.factor=1
        log.dirs=%3$s
        """
                .formatted(servers, controller, folder.resolve("log")));
    Jvm.check(
        Jvm.command(
            HEAP,
            StorageTool.class,
            List.of(
                "format",
                "--cluster-id",
                Uuid.randomUuid().toString(),
                "--config",
                settings.toString())));
    process =
        Jvm.command(HEAP, kafka.Kafka.class, List.of(settings.toString()))
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("broker.log").toFile())
            .start();
    Ports.await(port, process);
  }

  public void create(String topic, int partitions) {
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", servers))) {
      Futures.getUnchecked(
          admin.createTopics(List.of(new NewTopic(topic, partitions, (short) 1))).all());
    }
  }

  public KafkaProducer<String, String> producer() {
    return new KafkaProducer<>(
        Map.of("bootstrap.servers", servers), new StringSerializer(), new StringSerializer());
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
