package io.windrow.multijvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A node with a small heap, asked for too much. */
class LimitsTest {
  @TempDir static Path folder;
  private static Single node;

  @BeforeAll
  static void start() throws IOException {
    node =
        new Single(
                folder,
                "-Xmx200m",
                "--set=windrow.query-timeout=6s",
                "--set=windrow.http.most-in-flight=4")
            .start();
    Files.write(
        folder.resolve("many.csv"),
        IntStream.range(0, 1_100_000).mapToObj(Integer::toString).toList());
    node.api
        .sql(
            "offsync",
            "CREATE DATABASE d; CREATE TABLE t (id int); CREATE TABLE texts (s string); DEPLOY f SELECT id + 1 FROM t; LOAD DATA INFILE 'many.csv' INTO TABLE t OPTIONS (header=false)")
        .data();
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  @AfterEach
  void itStillServes() {
    assertThat(request().numbers()).containsExactly(List.of(2L));
  }

  private static Api.Answer request() {
    return node.api.call("POST", "/dbs/d/deployments/f", Map.of("input", List.of(List.of(1))));
  }

  private static void refuses(Api.Answer answer, String limit) {
    assertThat(answer.body()).contains(limit);
    assertThat(answer.status()).isEqualTo(413);
  }

  @Test
  void eachLimitIsNamed() {
    refuses(
        node.api.call(
            "PUT", "/dbs/d/tables/texts", Map.of("value", List.of(List.of("x".repeat(15 << 20))))),
        "the size of a body");
    refuses(
        node.api.sql("online", "SELECT 1" + ",1".repeat(1 << 20)), "the length of the SQL text");
    refuses(
        node.api.sql("online", "SELECT " + "(".repeat(5_000) + "1" + ")".repeat(5_000)),
        "over the limit of 1000");
    refuses(
        node.api.call(
            "POST",
            "/dbs/d",
            Map.of(
                "ignored",
                Stream.<Object>iterate(1, List::of).skip(200).findFirst().orElseThrow())),
        "nesting depth");
    String wide = "'" + "x".repeat(3_000) + "'";
    refuses(
        node.api.sql("online", "SELECT replace(" + wide + ", 'x', " + wide + ")"),
        "the length of a string");
    String megabyte = "replace(" + wide + ", 'x', '" + "y".repeat(400) + "')";
    refuses(
        node.api.sql("online", "SELECT s, s, s, s, s, s, s, s FROM (SELECT " + megabyte + " AS s)"),
        "the size of a row");

    refuses(
        node.api.sql(
            "online",
            "SELECT length(replace(replace(" + wide + ", 'x', " + wide + "), 'x', " + wide + "))"),
        "over the limit");
    refuses(
        node.api.sql("offsync", "SELECT 1 < id FROM t"),
        "the result is over the limit of 1000000 rows");
    refuses(
        node.api.sql("offsync", "SELECT distinct_count(string(id)) FROM t"),
        "the state of an aggregate");
    refuses(
        node.api.sql("offsync", "SELECT count_where(id, id < at(id, 0)) OVER (ORDER BY id) FROM t"),
        "query-timeout");
  }

  @Test
  void theLargestStatementsAreRunOrShedButNeverExhaustTheHeap() {
    String largest = "SELECT count(*) FROM t WHERE id IN (1" + ",1".repeat(85_000) + ")";
    assertThat(
            Stream.generate(
                    () ->
                        CompletableFuture.supplyAsync(
                            () -> node.api.sql("online", largest),
                            task -> new Thread(task).start()))
                .limit(6)
                .toList())
        .extracting(CompletableFuture::join)
        .allSatisfy(
            answer -> {
              if (answer.status() == 200) {
                assertThat(answer.numbers()).containsExactly(List.of(0L));
              } else {
                assertThat(answer.saysWhenToRetry())
                    .as(answer.body())
                    .isEqualTo(answer.status() == 429);
              }
            })
        .extracting(Api.Answer::status)
        .isSubsetOf(200, 413, 429)
        .contains(429);
  }

  @Test
  void underOverloadItShedsAndRecovers() {
    AtomicBoolean shed = new AtomicBoolean();
    List<CompletableFuture<Void>> slow =
        Stream.generate(
                () ->
                    CompletableFuture.runAsync(
                        () -> {
                          while (!shed.get()) {
                            node.api.sql(
                                "offsync", "SELECT count(*) FROM t WHERE string(id) LIKE '%7%'");
                          }
                        },
                        task -> new Thread(task).start()))
            .limit(4)
            .toList();
    try {
      Child.await(
          "a call to be shed",
          () -> {
            Api.Answer answer = request();
            return answer.status() == 429
                && answer.saysWhenToRetry()
                && answer.body().contains("most-in-flight");
          });
      assertThat(node.api.isReady()).isTrue();
    } finally {
      shed.set(true);
    }
    slow.forEach(CompletableFuture::join);
  }

  @Test
  void stalledUploadsKeepNoCallOutAndAreEnded() throws IOException {
    List<Socket> stalled = Stream.generate(LimitsTest::stall).limit(20).toList();
    assertThat(request().status()).isEqualTo(200);
    for (Socket socket : stalled) {
      try (socket) {
        socket.setSoTimeout(50_000);
        assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
            .isEqualTo("HTTP/1.1 400");
      }
    }
  }

  /** A call whose body never ends. */
  private static Socket stall() {
    try {
      Socket socket = new Socket(InetAddress.getLoopbackAddress(), node.api.port());
      socket
          .getOutputStream()
          .write(
              "PUT /dbs/d/tables/t HTTP/1.1\r\nHost: localhost\r\nContent-Length: 5000000\r\n\r\n{"
                  .getBytes(UTF_8));
      return socket;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
