package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Joiner;
import com.google.common.collect.Maps;
import com.google.common.util.concurrent.Uninterruptibles;
import io.windrow.core.catalog.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrimaryKeyTest {
  private static final String TABLE =
      "CREATE TABLE t (id int, k int, ts timestamp, v bigint, PRIMARY KEY (id), INDEX (KEY=k, TS=ts), INDEX (KEY=v))";

  @TempDir Path folder;
  private TestNode db;

  @BeforeEach
  void start() {
    db = new TestNode(folder, "");
  }

  @AfterEach
  void stop() {
    db.close();
  }

  private void create(String mode) {
    db.sql(TABLE + " OPTIONS (storage_mode='" + mode + "')");
  }

  private static List<Object> row(int id, int k, long ts, long v) {
    return List.of(id, k, ts, v);
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "ssd"})
  void everyIndexHasTheRowsOfAMap(String mode) throws IOException {
    create(mode);
    db.sql(
        "DEPLOY f SELECT x.*, y.* FROM t, LATERAL (SELECT sum(id) AS a FROM t b WHERE b.k = t.k AND b.ts < t.ts) x, LATERAL (SELECT sum(id) AS b FROM t c WHERE c.v = t.v AND c.id >= 0) y");
    Random random = new Random(1);
    Map<Integer, List<Object>> model = new HashMap<>();
    for (int step = 0; step < 120; step++) {
      List<List<Object>> rows =
          Stream.generate(
                  () ->
                      row(
                          random.nextInt(60),
                          random.nextInt(5),
                          random.nextInt(3),
                          random.nextInt(5)))
              .limit(1 + random.nextInt(40))
              .toList();
      int k = random.nextInt(5);
      switch (random.nextInt(8)) {
        case 0 -> {
          db.sql(
              "INSERT OR IGNORE INTO t VALUES "
                  + rows.stream()
                      .map(row -> "(" + Joiner.on(',').join(row) + ")")
                      .collect(Collectors.joining(",")));
          rows.forEach(row -> model.putIfAbsent((Integer) row.get(0), row));
        }
        case 1 -> {
          db.sql("DELETE FROM t WHERE k = " + k);
          model.values().removeIf(row -> row.get(1).equals(k));
        }
        case 2 -> {
          db.sql("UPDATE t SET k = (k + 1) % 5, v = (v + k) % 5 WHERE k IN (0, 1, " + k + ")");
          model.replaceAll(
              (id, row) ->
                  row.get(1) instanceof Integer old && (old < 2 || old == k)
                      ? row(id, (old + 1) % 5, (Long) row.get(2), ((Long) row.get(3) + old) % 5)
                      : row);
        }
        case 3 -> {
          boolean overwrites = random.nextInt(3) == 0;
          boolean ifAbsent = random.nextBoolean();
          Files.write(folder.resolve("rows.csv"), rows.stream().map(Joiner.on(',')::join).toList());
          db.sql(
              "SET sync_job = true; LOAD DATA INFILE '%s' INTO TABLE t OPTIONS (header=false, timestamp_unit='ms', mode='%s', put_if_absent=%s)"
                  .formatted(
                      folder.resolve("rows.csv"), overwrites ? "overwrite" : "append", ifAbsent));
          model.keySet().removeIf(id -> overwrites);
          rows.forEach(
              row -> model.merge((Integer) row.get(0), row, (old, next) -> ifAbsent ? old : next));
        }
        default -> {
          db.insert("t", rows);
          rows.forEach(row -> model.put((Integer) row.get(0), row));
        }
      }
      if (step == 70) {
        db.restart();
      }
      assertThat(db.sql("SELECT * FROM t"))
          .as("step %d", step)
          .containsExactlyInAnyOrderElementsOf(model.values());
      for (int key = 0; key < 5; key++) {
        assertThat(db.request("f", List.of(row(-1, key, 9, key))))
            .as("step %d", step)
            .containsExactly(Arrays.asList(idsWith(model, 1, key), idsWith(model, 3, (long) key)));
      }
    }
    assertThat(folder.resolve("data/windrow-loads")).isEmptyDirectory();
  }

  private static Object idsWith(Map<Integer, List<Object>> model, int column, Object value) {
    return Maps.filterValues(model, row -> row.get(column).equals(value)).keySet().stream()
        .map(Long::valueOf)
        .reduce(Long::sum)
        .orElse(null);
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "ssd"})
  void aRequestNeverSeesTwoVersionsOrNone(String mode) {
    create(mode);
    db.insert("t", IntStream.range(0, 700).mapToObj(id -> row(id, 1, id, 0)).toList());
    db.sql("DEPLOY f SELECT count(*) OVER (PARTITION BY k ORDER BY ts) FROM t");
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> {
              Random random = new Random(2);
              for (int round = 0; round < 60; round++) {
                db.insert(
                    "t",
                    IntStream.range(0, 200)
                        .mapToObj(i -> row(random.nextInt(700), 1, random.nextInt(1_000), 0))
                        .toList());
              }
            });
    do {
      assertThat(db.request("f", List.of(row(-1, 1, 5_000, 0)))).containsExactly(List.of(701L));
    } while (!writer.isDone());
    writer.join();
    assertThat(db.request("f", List.of(row(7, 1, 5_000, 0))))
        .as("it takes the place of its stored version")
        .containsExactly(List.of(700L));
  }

  @Test
  void updatesBesideEachOtherLoseNothing() {
    create("memory");
    db.insert("t", List.of(row(1, 1, 1, 0), row(2, 1, 1, 0)));
    List<Thread> threads =
        Stream.generate(
                () ->
                    new Thread(
                        () -> {
                          for (int round = 0; round < 25; round++) {
                            db.node.execute(
                                db.node.newSession().use("d"), "UPDATE t SET v = v + 1");
                          }
                        }))
            .limit(4)
            .toList();
    threads.forEach(Thread::start);
    threads.forEach(Uninterruptibles::joinUninterruptibly);
    assertThat(db.sql("SELECT v FROM t")).containsExactly(List.of(100L), List.of(100L));
  }

  @Test
  void anIndexThatIsBuiltBesideReplacementsHasEachRowOnce() {
    create("memory");
    db.insert("t", IntStream.range(0, 20_000).mapToObj(id -> row(id, id, 0, 0)).toList());
    CompletableFuture<?> built =
        CompletableFuture.supplyAsync(
            () -> db.node.execute(db.node.newSession().use("d"), "CREATE INDEX by_ts ON t (ts)"));
    long round = 0;
    do {
      long ts = ++round;
      db.insert("t", IntStream.range(0, 2_000).mapToObj(id -> row(10 * id, id, ts, 0)).toList());
    } while (!built.isDone());
    built.join();
    assertThat(
            LongStream.rangeClosed(0, round)
                .map(ts -> db.number("SELECT count(*) FROM t WHERE ts = timestamp(" + ts + ")"))
                .sum())
        .isEqualTo(20_000);
  }

  @Test
  void aRetryDoesNotUndoALaterWrite() {
    create("memory");
    Table table = db.node.catalog().table("d", "t");
    Runnable first =
        () -> db.node.insert(table, TestNode.page(table, List.of(row(1, 1, 1, 1))), "first").join();
    db.insert("t", List.of(row(1, 1, 1, 1)));
    first.run();
    db.insert("t", List.of(row(1, 1, 1, 2)));
    db.restart();
    first.run();
    assertThat(db.number("SELECT v FROM t")).isEqualTo(2);
  }
}
