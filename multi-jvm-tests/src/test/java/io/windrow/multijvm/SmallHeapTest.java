package io.windrow.multijvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A seeded mix of large calls, each within the limits, on a node with a small heap that is nearly
 * full of rows. {@code -Dwindrow.heap.seed} and {@code -Dwindrow.heap.calls} change the run.
 */
@Tag("slow")
class SmallHeapTest {
  private static final long SEED = Long.getLong("windrow.heap.seed", 1);
  private static final int CALLS = Integer.getInteger("windrow.heap.calls", 8);
  private static final int CALLERS = 12;
  private static final int ROWS = 200_000;
  private static final int KEYS = 20;

  @TempDir Path folder;
  private Single node;
  private final Set<Integer> served = ConcurrentHashMap.newKeySet();

  private static String noise(long number) {
    return Hashing.sha256().hashLong(number).toString();
  }

  @Test
  void noMixOfCallsEndsTheProcess() throws Exception {
    Files.write(
        folder.resolve("rows.csv"),
        IntStream.range(0, ROWS)
            .mapToObj(row -> row % KEYS + "," + row + "," + noise(row))
            .toList());
    ExecutorService threads = Executors.newFixedThreadPool(CALLERS);
    try (Single started = new Single(folder, "-Xmx200m").start()) {
      node = started;
      node.api.sql(
          "CREATE DATABASE d; CREATE TABLE t (k int, ts bigint, s string, INDEX (KEY=k, TS=ts)); CREATE TABLE docs (k int, doc string);"
              + "CREATE TABLE u (k int, ts bigint, s string, INDEX (KEY=k, TS=ts), INDEX (KEY=ts), INDEX (KEY=s));"
              + IntStream.range(0, 200)
                  .mapToObj(column -> "c" + column + " bigint")
                  .collect(joining(",", "CREATE TABLE wide (", ");"))
              + "DEPLOY counts SELECT count(s) OVER (PARTITION BY k ORDER BY ts) FROM t; DEPLOY doc SELECT docs.doc FROM t LAST JOIN docs ON t.k = docs.k;"
              + "DEPLOY matches SELECT b.s FROM t LEFT JOIN t b ON t.k = b.k AND b.ts < t.ts; INSERT INTO docs VALUES (0, '"
              + "x".repeat(50_000)
              + "');"
              + load("t", "append"));
      List<Future<?>> callers =
          IntStream.range(0, CALLERS)
              .<Future<?>>mapToObj(
                  caller ->
                      threads.submit(
                          () -> {
                            Random random = new Random(SEED * CALLERS + caller);
                            for (int call = 0; call < CALLS; call++) {
                              call(random);
                            }
                          }))
              .toList();
      for (Future<?> caller : callers) {
        caller.get();
      }
      assertThat(served)
          .as("the kinds of call that were served, with seed " + SEED)
          .hasSizeGreaterThan(5);
      Child.await(
          "the budget to be free", () -> node.api.metric("windrow_transient_used_bytes") == 0);
      assertThat(node.api.sql("SELECT * FROM t")).hasSize(ROWS);
    } finally {
      threads.shutdownNow();
    }
  }

  private static String load(String table, String mode) {
    return "LOAD DATA INFILE 'rows.csv' INTO TABLE "
        + table
        + " OPTIONS (header=false, mode='"
        + mode
        + "')";
  }

  private Api.Answer request(String deployment, int rows, IntUnaryOperator key) {
    return node.api.call(
        "POST",
        "/dbs/d/deployments/" + deployment,
        Map.of(
            "input",
            IntStream.range(0, rows)
                .mapToObj(row -> List.of(key.applyAsInt(row), ROWS, ""))
                .toList()));
  }

  private void call(Random random) {
    int kind = random.nextInt(11);
    int size = 1 + random.nextInt(random.nextBoolean() ? 10 : 100);
    Api.Answer answer =
        switch (kind) {
          case 0 -> request("counts", 2_000 * size, row -> KEYS + row);
          case 1 -> request("doc", 100 * size, row -> 0);
          case 2 -> request("matches", size, row -> row % KEYS);
          case 3 -> node.api.sql("online", "SELECT * FROM t");
          case 4 ->
              node.api.sql(
                  "online",
                  "SELECT max(m) FROM (SELECT max(s) OVER (PARTITION BY k ORDER BY ts ROWS 9 PRECEDING) AS m FROM t)");
          case 5 ->
              node.api.sql("online", "SELECT s, count(*) FROM t GROUP BY s ORDER BY s LIMIT 5");
          case 6 ->
              node.api.call(
                  "PUT",
                  "/dbs/d/tables/u",
                  Map.of(
                      "value",
                      LongStream.range(0, 500L * size)
                          .mapToObj(row -> List.of(row % KEYS, row, noise(row)))
                          .toList()));
          case 7 ->
              node.api.call(
                  "PUT",
                  "/dbs/d/tables/wide",
                  Map.of("value", Collections.nCopies(2_000 * size, Map.of())));
          case 8 ->
              node.api.sql(
                  "online",
                  "SELECT count(*) FROM docs WHERE k IN (1" + ",1".repeat(900 * size) + ")");
          case 9 ->
              node.api.sql(
                  "onsync", size > 50 ? load("u", "overwrite") : "TRUNCATE u; TRUNCATE wide");
          default ->
              abandon(random.nextBoolean() ? "PUT /dbs/d/tables/u" : "POST /dbs/d", 50_000 * size);
        };
    assertThat(answer.status())
        .as("call %s of size %s: %.300s%n%s", kind, size, answer.body(), node.process.output())
        .isIn(200, 413, 429);
    if (answer.status() == 200) {
      served.add(kind);
      if (kind < 4) {
        assertThat(answer.data().get("data").size())
            .isEqualTo(List.of(2_000 * size, 100 * size, ROWS / KEYS * size, ROWS).get(kind));
      }
    }
  }

  /**
   * Hangs up: in the middle of an upload, or before it reads a large result. Then it makes a small
   * request.
   */
  private Api.Answer abandon(String route, int bytes) {
    String body = route.startsWith("PUT") ? " ".repeat(bytes) : "{\"sql\": \"SELECT * FROM t\"}";
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), node.api.port())) {
      socket
          .getOutputStream()
          .write(
              (route
                      + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: "
                      + (body.length() + (route.startsWith("PUT") ? 1 : 0))
                      + "\r\n\r\n"
                      + body)
                  .getBytes(UTF_8));
      if (!route.startsWith("PUT")) {
        assertThat(socket.getInputStream().read()).isEqualTo('H');
      }
      return request("counts", 1, row -> 0);
    } catch (IOException e) {
      throw new UncheckedIOException(node.process.output(), e);
    }
  }
}
