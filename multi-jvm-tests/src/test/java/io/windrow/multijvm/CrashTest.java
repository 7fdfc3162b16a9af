package io.windrow.multijvm;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Joiner;
import com.google.common.collect.Sets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills a node at random moments of a random mix of statements, and checks it against a model after
 * each restart. {@code -Dwindrow.crash.rounds} and {@code -Dwindrow.crash.seed} change the run.
 */
class CrashTest {
  private static final int ROUNDS = Integer.getInteger("windrow.crash.rounds", 4);
  private static final long SEED = Long.getLong("windrow.crash.seed", 1);

  @TempDir Path folder;

  /**
   * One thread's statements on one table. What was in flight at the kill may have happened to any
   * of its rows.
   */
  private final class Worker {
    final String table;
    final String storage;
    final Random random;
    final Set<Long> rows = new HashSet<>();
    final Set<Long> unsure = new HashSet<>();

    /**
     * For each statement that defines something, whether it is there. One in flight is missing
     * here.
     */
    final Map<String, Boolean> defined = new HashMap<>();

    long nextId;
    int done;

    Worker(String table, String storage, long seed) {
      this.table = table;
      this.storage = storage;
      random = new Random(seed);
    }

    void work(Api api) throws IOException {
      for (boolean alive = true; alive; done++) {
        List<Long> fresh =
            LongStream.range(
                    nextId, nextId + (random.nextInt(8) == 0 ? 3_000 : 1 + random.nextInt(30)))
                .boxed()
                .toList();
        int rest = random.nextInt(5);
        alive =
            switch (rows.size() > 20_000 ? 0 : random.nextInt(16)) {
              case 0 ->
                  change(
                      rows.stream().filter(id -> id % 5 == rest).toList(),
                      false,
                      () -> api.sql("onsync", "DELETE FROM " + table + " WHERE id % 5 = " + rest));
              case 1 -> {
                Files.write(
                    folder.resolve(table + ".csv"),
                    fresh.stream().map(id -> Joiner.on(',').join(row(id))).toList());
                yield change(
                    fresh,
                    true,
                    () ->
                        api.sql(
                            "onsync",
                            "LOAD DATA INFILE '"
                                + table
                                + ".csv' INTO TABLE "
                                + table
                                + " OPTIONS (header=false)"));
              }
              case 2 ->
                  toggle(
                      api,
                      "by_c",
                      "CREATE INDEX by_c ON " + table + " (c) OPTIONS (ts=id)",
                      "DROP INDEX " + table + ".by_c");
              case 3 ->
                  toggle(
                      api,
                      table + "_f",
                      "DEPLOY "
                          + table
                          + "_f SELECT count(id) OVER (PARTITION BY a ORDER BY id) FROM "
                          + table,
                      "DROP DEPLOYMENT " + table + "_f");
              case 4 ->
                  toggle(
                      api,
                      table + "_t",
                      "CREATE TABLE " + table + "_t (id int)",
                      "DROP TABLE " + table + "_t");
              default ->
                  random.nextInt(100) == 0
                      ? change(
                          List.copyOf(rows), false, () -> api.sql("onsync", "TRUNCATE " + table))
                      : change(
                          fresh,
                          true,
                          () ->
                              api.call(
                                  "PUT",
                                  "/dbs/d/tables/" + table,
                                  Map.of("value", fresh.stream().map(CrashTest::row).toList())));
            };
      }
    }

    private boolean change(List<Long> ids, boolean adds, Supplier<Api.Answer> call) {
      nextId += adds ? ids.size() : 0;
      ids.forEach(rows::remove);
      boolean acknowledged = succeeds(call.get());
      (!acknowledged ? unsure : adds ? rows : new HashSet<Long>()).addAll(ids);
      return acknowledged;
    }

    private boolean toggle(Api api, String name, String create, String drop) {
      boolean exists = Boolean.TRUE.equals(defined.remove(name));
      boolean acknowledged = succeeds(api.sql("onsync", exists ? drop : create));
      if (acknowledged) {
        defined.put(name, !exists);
      }
      return acknowledged;
    }

    void check(Api api) {
      List<List<Long>> stored = api.sql("SELECT * FROM " + table);
      Set<Long> ids = stored.stream().map(row -> row.get(0)).collect(Collectors.toSet());
      assertThat(ids.size()).as("rows without doubles").isEqualTo(stored.size());
      assertThat(stored).allMatch(row -> row.equals(row(row.get(0))));
      assertThat(Sets.difference(rows, ids)).as("lost rows").isEmpty();
      assertThat(Sets.difference(ids, Sets.union(rows, unsure)))
          .as("rows that were deleted")
          .isEmpty();
      rows.addAll(ids);
      unsure.clear();
      for (String key : List.of("b", "c")) {
        assertThat(
                api.sql(
                        "SELECT * FROM "
                            + table
                            + " WHERE "
                            + key
                            + " IN (0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10)")
                    .equals(stored))
            .as("the rows by " + key)
            .isTrue();
      }
      String catalog =
          Stream.of("SHOW CREATE TABLE " + table, "SHOW DEPLOYMENTS", "SHOW TABLES")
              .map(sql -> api.sql("onsync", sql).data().get("data").toString())
              .collect(joining());
      for (String name : List.of("by_c", table + "_f", table + "_t")) {
        assertThat(defined.computeIfAbsent(name, catalog::contains))
            .as(name)
            .isEqualTo(catalog.contains(name));
      }
      if (defined.get(table + "_f")) {
        assertThat(api.sql("CALL " + table + "_f(" + Long.MAX_VALUE + ", 0, 0, 0)"))
            .containsExactly(List.of(1 + ids.stream().filter(id -> id % 101 == 0).count()));
      }
    }
  }

  private static List<Long> row(long id) {
    return List.of(id, id % 101, id % 7, id % 11);
  }

  /** Only the kill may fail a call. */
  private static boolean succeeds(Api.Answer answer) {
    assertThat(answer.status()).as(answer.body()).isIn(0, 200);
    return answer.status() == 200;
  }

  @Test
  void nothingAcknowledgedIsLost() throws Exception {
    Random random = new Random(SEED);
    List<Worker> workers =
        List.of(new Worker("mem", "memory", SEED + 1), new Worker("disk", "ssd", SEED + 2));
    ExecutorService threads = Executors.newCachedThreadPool();
    try (Single node =
        new Single(
                folder,
                "",
                "--set=windrow.binlog.snapshot-after=16KiB",
                "--set=windrow.binlog.upkeep-interval=200ms",
                "--set=windrow.binlog.reclaim-within=400ms")
            .start()) {
      node.api.sql("CREATE DATABASE d");
      workers.forEach(
          worker ->
              node.api.sql(
                  "CREATE TABLE "
                      + worker.table
                      + " (id bigint, a int, b int, c int, INDEX (KEY=a, TS=id), INDEX (KEY=b, TS=id)) OPTIONS (storage_mode='"
                      + worker.storage
                      + "')"));
      for (int round = 1; round <= ROUNDS; round++) {
        List<Future<Object>> work =
            workers.stream()
                .map(
                    worker ->
                        threads.submit(
                            () -> {
                              worker.work(node.api);
                              return (Object) worker;
                            }))
                .toList();
        Thread.sleep(100 + random.nextInt(2_000));
        node.process.close();
        for (Future<Object> ended : work) {
          ended.get();
        }
        node.start();
        System.out.println(
            "Seed "
                + SEED
                + ", round "
                + round
                + ", after "
                + workers.stream().mapToInt(worker -> worker.done).sum()
                + " statements");
        workers.forEach(worker -> worker.check(node.api));
      }
      assertThat(workers).allMatch(worker -> worker.done > ROUNDS);
    } finally {
      threads.shutdownNow();
    }
  }
}
