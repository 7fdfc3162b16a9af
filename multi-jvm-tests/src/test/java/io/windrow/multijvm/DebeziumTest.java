package io.windrow.multijvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.debezium.engine.ChangeEvent;
import io.debezium.engine.DebeziumEngine;
import io.debezium.engine.format.Json;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** PostgreSQL's changes go through Debezium and Kafka into a node. */
@Tag("slow")
@Execution(ExecutionMode.SAME_THREAD)
class DebeziumTest {
  @TempDir Path folder;

  private static DebeziumEngine<ChangeEvent<String, String>> connector(
      Postgres postgres, Broker kafka, boolean schemas) {
    Properties settings = new Properties();
    settings.putAll(
        Map.of(
            "name", "test",
            "connector.class", "io.debezium.connector.postgresql.PostgresConnector",
            "offset.storage", "org.apache.kafka.connect.storage.MemoryOffsetBackingStore",
            "topic.prefix", "shop",
            "plugin.name", "pgoutput",
            "database.hostname", "127.0.0.1",
            "database.port", "" + postgres.port,
            "database.user", Postgres.USER,
            "database.password", "",
            "database.dbname", "postgres"));
    settings.putAll(
        Map.of(
            "converter.schemas.enable",
            "" + schemas,
            "decimal.handling.mode",
            schemas ? "precise" : "double"));
    return DebeziumEngine.create(Json.class)
        .using(settings)
        .notifying(
            (events, committer) -> {
              kafka.send(
                  events.stream()
                      .map(
                          event ->
                              new ProducerRecord<>(
                                  event.destination(), bytes(event.key()), bytes(event.value())))
                      .toList());
              committer.markBatchFinished();
            })
        .build();
  }

  private static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(UTF_8);
  }

  private static void awaitRows(Single node, String expected) {
    AtomicReference<String> last = new AtomicReference<>();
    try {
      Child.await(
          expected,
          Duration.ofMinutes(1),
          () -> {
            last.set(
                node.api
                    .sql(
                        "online",
                        "SELECT id, tier, balance, joined, paid, born, tags, length(bio) FROM users ORDER BY id")
                    .data()
                    .get("data")
                    .toString());
            return last.get().replace('"', '\'').equals(expected);
          });
    } catch (AssertionError e) {
      throw new AssertionError(last + " " + node.api.sql("online", "SHOW SOURCES").body(), e);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theTableFollowsItsOrigin(boolean schemas) throws Exception {
    try (Postgres postgres = new Postgres();
        Broker kafka = new Broker(folder);
        Single node = new Single(folder, "", Broker.QUICK_GROUPS.toArray(String[]::new)).start()) {
      kafka.create("shop.public.users", 3);
      postgres.sql(
          "CREATE TABLE users (id int PRIMARY KEY, tier text, balance numeric(10, 2), joined timestamp, paid timestamptz, born date, tags text[], bio text);"
              + "INSERT INTO users VALUES (1, 'free', -12.34, '2025-03-01 10:00:00.123456', '2025-03-01 10:00:00.654321+02', '1960-05-06', '{a,b}',"
              + " (SELECT string_agg(md5(n::text), '') FROM generate_series(1, 1000) n)), (2, 'free', NULL, NULL, NULL, NULL, NULL, 'short')");
      node.api.sql(
          "CREATE DATABASE d; USE d; CREATE TABLE users (id int PRIMARY KEY, tier string, balance double, joined timestamp, paid timestamp, born date, tags array<string>, bio string,"
              + " seen timestamp DEFAULT now(), INDEX (KEY=tier)) OPTIONS (known_at='seen', keep_history=true);"
              + "CREATE SOURCE s INTO users OPTIONS (servers='"
              + kafka.servers()
              + "', topic='shop.public.users', format='debezium')");
      String first = "[1,'%s',-12.34,1740823200123,1740816000654,'1960-05-06',['a','b'],32000]";
      String second = "[%d,'free',null,null,null,null,null,5]";
      try (DebeziumEngine<ChangeEvent<String, String>> connector =
          connector(postgres, kafka, schemas)) {
        new Thread(connector).start();
        awaitRows(node, "[" + first.formatted("free") + "," + second.formatted(2) + "]");

        // The log lacks the long text, which this leaves alone. A new key comes as a delete, a
        // tombstone and an insert.
        postgres.sql(
            "UPDATE users SET tier = 'gold' WHERE id = 1; UPDATE users SET id = 3 WHERE id = 2");
        awaitRows(node, "[" + first.formatted("gold") + "," + second.formatted(3) + "]");
        assertThat(node.api.sql("SELECT id FROM users WHERE tier = 'free'"))
            .containsExactly(List.of(3L));

        node.process.close();
        postgres.sql(
            "ALTER TABLE users ADD COLUMN other int; DELETE FROM users WHERE id = 1; INSERT INTO users (id, tier, bio) VALUES (4, 'free', 'again')");
        node.start();
        awaitRows(node, "[" + second.formatted(3) + "," + second.formatted(4) + "]");
      }
      assertThat(node.api.sql("offsync", "SELECT id FROM users ORDER BY id").numbers())
          .containsExactly(List.of(1L), List.of(1L), List.of(2L), List.of(3L), List.of(4L));
      assertThat(node.api.sql("offsync", "SELECT sum(id) FROM users").numbers())
          .containsExactly(List.of(7L));
      assertThat(folder.resolve("data/rejects")).doesNotExist();
    }
  }
}
