package io.windrow.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.hash.Hashing;
import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MemoryLimitTest {
  @TempDir Path folder;

  private static String text(int number) {
    return Hashing.sha512().hashInt(number).toString();
  }

  private static List<List<Object>> rows(int first) {
    return IntStream.range(first, first + 1_000)
        .mapToObj(k -> List.<Object>of(k, text(k)))
        .toList();
  }

  @Test
  void aFullNodeAlertsAndRefusesWritesWhileReadsAndDeletesGoOn() throws Exception {
    BlockingQueue<String> alerts = new LinkedBlockingQueue<>();
    HttpServer webhook =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    webhook.createContext(
        "/",
        call -> {
          alerts.add(new String(call.getRequestBody().readAllBytes(), UTF_8));
          call.sendResponseHeaders(204, -1);
        });
    webhook.start();
    try (TestNode db =
        new TestNode(
            folder,
            "windrow { max-memory-mb = 2, binlog.upkeep-interval = 50ms, memory-alert.webhook = \"http://127.0.0.1:"
                + webhook.getAddress().getPort()
                + "/\" }")) {
      db.sql(
          "CREATE TABLE t (k int, s string); CREATE TABLE disk (k int, s string) OPTIONS (storage_mode='ssd'); DEPLOY f SELECT count(s) OVER (PARTITION BY k) FROM t");
      Files.writeString(
          folder.resolve("large.csv"),
          IntStream.range(0, 30_000)
              .mapToObj(row -> "1," + text(row))
              .collect(joining("\n", "k,s\n", "")));
      assertThatThrownBy(() -> db.sql("LOAD DATA INFILE 'large.csv' INTO TABLE t"))
          .hasMessageContaining("max_memory_mb is 2");
      assertThat(db.number("SELECT count(*) FROM t")).isZero();
      TestNode.eventually(
          () ->
              db.metric("windrow.memory.used.bytes") < 100_000
                  && db.metric("windrow.memory.alert") == 0);

      assertThatThrownBy(
              () -> IntStream.range(0, 100).forEach(write -> db.insert("t", rows(1_000 * write))))
          .hasMessageContaining("max_memory_mb is 2");
      assertThatThrownBy(() -> db.sql("CREATE INDEX i ON t (s)"))
          .hasMessageContaining("max_memory_mb is 2");
      TestNode.eventually(() -> db.metric("windrow.memory.alert") == 1);
      assertThat(alerts.poll(30, TimeUnit.SECONDS)).contains("\"state\":\"firing\"");
      assertThat(db.node.metrics().scrape())
          .contains("windrow_memory_alert 1.0", "windrow_memory_refused_writes_total 3.0");
      assertThat(db.request("f", rows(0))).hasSize(1_000).containsOnly(List.of(2L));
      db.sql("LOAD DATA INFILE 'large.csv' INTO TABLE disk; DELETE FROM t WHERE k >= 1000");
      assertThat(db.number("SELECT count(*) FROM disk")).isEqualTo(30_000);
      assertThat(alerts.poll(30, TimeUnit.SECONDS)).contains("\"state\":\"resolved\"");
      db.insert("t", rows(0));
      assertThat(db.number("SELECT count(*) FROM t")).isEqualTo(2_000);
    } finally {
      webhook.stop(0);
    }
  }
}
