package io.windrow.multijvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a node does about its process, its disk and its port. */
class ProcessTest {
  @TempDir Path folder;

  private static Api.Answer insert(Api api, int id, int bytes) {
    return api.call(
        "PUT", "/dbs/d/tables/t", Map.of("value", List.of(List.of(id, "x".repeat(bytes)))));
  }

  /** The system's limit on a file's size stands in for a full disk. */
  @Test
  void aDiskThatTakesNoMoreRefusesWritesAndKeepsReads() throws Exception {
    try (Single node = new Single(folder, "")) {
      node.start(
          Stream.concat(
                  Stream.of("bash", "-c", "ulimit -f 24000; exec \"$@\"", "-"),
                  node.command().stream())
              .toList());
      node.api.sql(
          "CREATE DATABASE d; CREATE TABLE t (id int, s string); DEPLOY f SELECT count(s) OVER (PARTITION BY id) FROM t");
      long stored =
          IntStream.range(0, 100)
              .takeWhile(id -> insert(node.api, id, 1 << 20).status() == 200)
              .count();
      assertThat(stored).isBetween(10L, 24L);
      assertThat(insert(node.api, 0, 1))
          .matches(
              answer ->
                  answer.status() == 503 && answer.body().contains("the journal takes no writes"));
      assertThat(node.api.sql("SELECT count(*) FROM t")).containsExactly(List.of(stored));
      assertThat(node.api.sql("CALL f(0, '')")).containsExactly(List.of(2L));

      Child second =
          Child.windrow(
              folder.resolve("second.log"), "", "serve", "--port", 0, "--data-dir", "data");
      assertThat(second.awaitExit()).isEqualTo(1);
      assertThat(second.output()).contains("another Windrow node is using the data folder");

      node.process.close();
      node.start(
          Stream.concat(
                  node.command().stream(), Stream.of("--set=windrow.least-free-disk=1000000GiB"))
              .toList());
      Api.Answer refused = insert(node.api, 1, 1);
      assertThat(refused.body()).contains("least-free-disk");
      assertThat(refused.status()).isEqualTo(413);
      assertThat(node.api.sql("DELETE FROM t WHERE id = 0; SELECT count(*) FROM t"))
          .containsExactly(List.of(stored - 1));
    }
  }

  @Test
  void sigtermLetsACallUnderWayFinish() throws Exception {
    try (Single node = new Single(folder, "").start();
        Socket slow = new Socket(InetAddress.getLoopbackAddress(), node.api.port())) {
      slow.getOutputStream()
          .write(
              "PUT /dbs/d/tables/t HTTP/1.1\r\nHost: localhost\r\nContent-Length: 17\r\n\r\n{\"value\": "
                  .getBytes(UTF_8));
      node.api.sql("CREATE DATABASE d; CREATE TABLE t (id int)");
      node.process.stop();
      Child.await("the port to close", () -> node.api.get("/health/live").status() != 200);
      slow.getOutputStream().write("[[42]]}".getBytes(UTF_8));
      assertThat(new String(slow.getInputStream().readNBytes(12), UTF_8)).isEqualTo("HTTP/1.1 200");
      assertThat(node.process.awaitExit()).isEqualTo(143);
      assertThat(node.start().api.sql("SELECT * FROM t")).containsExactly(List.of(42L));
    }
  }

  @Test
  void tlsAndTokensWorkFromTheShellAndStayOutOfTheLog() {
    Path keys = Keys.create(folder.resolve("keys.p12"));
    String token = UUID.randomUUID().toString();
    String url = "https://127.0.0.1:" + Child.freePort();
    String windrow = Child.HOME.resolve("windrow").toString();
    try (Child node =
        new Child(
            folder.resolve("node.log"),
            "",
            List.of(
                "env",
                "WINDROW_ADMIN_TOKEN=" + token,
                "WINDROW_TLS_PASSWORD=" + Keys.PASSWORD,
                "WINDROW_LOG_LEVEL=DEBUG",
                windrow,
                "serve",
                "--port",
                "" + URI.create(url).getPort(),
                "--tls-key-store",
                keys.toString()))) {
      Child.await("the node", () -> node.output().contains("ready at " + url));
      String trust =
          "-Djavax.net.ssl.trustStore="
              + keys
              + " -Djavax.net.ssl.trustStorePassword="
              + Keys.PASSWORD;
      BiFunction<String, String, String> shell =
          (secret, options) -> {
            Child child =
                new Child(
                    folder.resolve(UUID.randomUUID() + ".log"),
                    options,
                    List.of(
                        "env",
                        "WINDROW_TOKEN=" + secret,
                        windrow,
                        "sql",
                        "--url",
                        url,
                        "--format",
                        "csv",
                        "-e",
                        "SELECT 6 * 7 AS answer"));
            return child.awaitExit() + " " + child.output();
          };
      assertThat(shell.apply(token, trust)).isEqualTo("0 answer\n42\n");
      assertThat(shell.apply(token + "x", trust)).isEqualTo("1 error: the token is not known\n");
      assertThat(shell.apply(token, "")).startsWith("1 ").contains("certif");
      assertThat(node.output()).doesNotContain(token, Keys.PASSWORD);
    }
  }
}
