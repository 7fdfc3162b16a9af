package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.Loads;
import io.windrow.core.error.WindrowException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Loads, index builds and restores happen whole or not at all, whatever goes on beside them. */
class LoadTest {
  private static final int KEYS = 40;

  @TempDir Path folder;

  /** Key 0 has a frame that is long enough for buckets. Every row has the value {@code v}. */
  private int write(String file, int v, int rowsPerKey) throws IOException {
    List<String> lines =
        IntStream.range(0, KEYS * rowsPerKey + 1_000)
            .mapToObj(row -> (row < 1_000 ? 0 : row % KEYS) + "," + row + "," + v)
            .toList();
    Files.write(folder.resolve(file), lines);
    return lines.size();
  }

  private static String load(String file, String mode) {
    return "LOAD DATA INFILE '"
        + file
        + "' INTO TABLE t OPTIONS (header=false, mode='"
        + mode
        + "')";
  }

  private static void define(TestNode db, String storage) {
    db.sql(
        "CREATE TABLE t (k int, ts bigint, v int, INDEX (KEY=k, TS=ts), INDEX (KEY=v, TS=ts)) OPTIONS (storage_mode='"
            + storage
            + "');"
            + "DEPLOY f SELECT min(v) OVER w, max(v) OVER w, count(v) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT_ROW)");
  }

  /** Runs each check again and again on a thread of its own, until the work is done. */
  private static void beside(Runnable work, Runnable... checks) throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    AtomicBoolean done = new AtomicBoolean();
    List<Future<?>> running =
        Stream.of(checks)
            .<Future<?>>map(
                check ->
                    threads.submit(
                        () -> {
                          do {
                            check.run();
                          } while (!done.get());
                        }))
            .toList();
    try {
      work.run();
    } finally {
      done.set(true);
      threads.shutdown();
    }
    for (Future<?> check : running) {
      check.get();
    }
  }

  @ParameterizedTest
  @CsvSource({"memory, 1", "memory, 1000000", "ssd, 1"})
  void eachRequestAndQuerySeesAllOldRowsOrAllNewOnes(String storage, int earnAfter)
      throws Exception {
    List<Integer> counts = List.of(write("0.csv", 0, 30), write("1.csv", 1, 50));
    try (TestNode db = new TestNode(folder, "windrow.keys.earn-after = " + earnAfter)) {
      define(db, storage);
      db.sql(load("0.csv", "append"));
      Set<Object> seen = ConcurrentHashMap.newKeySet();
      beside(
          () -> {
            for (int round = 1; round <= 12; round++) {
              db.sql(load(round % 2 + ".csv", "overwrite"));
              assertThat(db.request("f", List.of(List.of(0, 1L << 40, 0))).get(0))
                  .startsWith(round % 2, round % 2);
            }
          },
          () -> {
            List<List<Object>> answers =
                db.request(
                    "f",
                    IntStream.range(0, KEYS).mapToObj(key -> List.of(key, 1L << 40, 0)).toList());
            int v = (Integer) answers.get(0).get(0);
            seen.add(v);
            assertThat(answers).allMatch(answer -> answer.subList(0, 2).equals(List.of(v, v)));
            assertThat(answers.stream().mapToLong(answer -> (Long) answer.get(2)).sum())
                .isEqualTo((long) counts.get(v));
          },
          () -> {
            try {
              List<List<Object>> groups = db.sql("SELECT v, count(*) FROM t GROUP BY v");
              assertThat(groups)
                  .hasSize(1)
                  .allMatch(
                      group -> group.get(1).equals((long) counts.get((Integer) group.get(0))));
            } catch (WindrowException e) {
              assertThat(e).hasMessageContaining("was loaded anew while the statement read it");
            }
          });
      assertThat(seen).hasSize(2);
      db.restart();
      assertThat(db.number("SELECT count(*) FROM t WHERE v IN (0, 1)"))
          .isEqualTo((long) counts.get(0));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "ssd"})
  void appendsShowWholeBesideScansInsertsAndIndexBuilds(String storage) throws Exception {
    int count = write("rows.csv", 1, 20);
    try (TestNode db = new TestNode(folder, "")) {
      define(db, storage);
      AtomicLong inserted = new AtomicLong();
      beside(
          () ->
              IntStream.range(0, Loads.REMEMBERED + 4)
                  .forEach(round -> db.sql(load("rows.csv", "append"))),
          () -> assertThat(db.number("SELECT count_where(v, v = 1) FROM t") % count).isZero(),
          () -> db.insert("t", List.of(List.of(1, inserted.incrementAndGet(), 2))),
          () -> {
            if (db.node.catalog().loads().epoch(db.node.catalog().database("d").id()) != 0) {
              db.sql("CREATE INDEX IF NOT EXISTS by_time ON t (ts)");
            }
          });
      long loaded = (Loads.REMEMBERED + 4L) * count;
      assertThat(db.sql("SELECT count(*) FROM t GROUP BY v ORDER BY v"))
          .containsExactly(List.of(loaded), List.of(inserted.get()));
      assertThat(db.number("SELECT count(*) FROM t WHERE ts = 0")).isEqualTo(Loads.REMEMBERED + 4);
      assertThat(db.node.catalog().items(Item.Kind.LOAD)).hasSize(Loads.REMEMBERED + 1);
      db.sql("DROP DEPLOYMENT f; DROP TABLE t");
      assertThat(db.node.catalog().items(Item.Kind.LOAD)).isEmpty();
    }
  }

  @Test
  void atTheMemoryLimitNothingIsLeftHalfDone() throws IOException {
    write("small.csv", 1, 1_000);
    write("large.csv", 2, 30_000);
    try (TestNode db = new TestNode(folder, "")) {
      db.sql(
          "CREATE DATABASE big; CREATE TABLE big.t (k int, ts bigint, v int, INDEX (KEY=ts)); USE big;"
              + load("large.csv", "append")
              + "; DROP DATABASE d; BACKUP TO 'backup'; DROP DATABASE big CASCADE");
    }
    try (TestNode db = new TestNode(folder, "windrow.max-memory-mb = 2")) {
      db.sql(
          "CREATE TABLE t (k int, ts bigint, v int, INDEX (KEY=k, TS=ts));"
              + load("small.csv", "append"));
      for (String tooMuch :
          List.of(
              load("large.csv", "overwrite"),
              load("large.csv", "append"),
              "CREATE INDEX by_time ON t (ts, k, v)",
              "RESTORE FROM 'backup'")) {
        assertThatThrownBy(() -> db.sql(tooMuch)).hasMessageContaining("max_memory_mb is 2");
        db.restart();
        assertThat(db.sql("SELECT count(*), max(v) FROM t")).containsExactly(List.of(41_000L, 1));
        assertThat(db.sql("SHOW DATABASES")).containsExactly(List.of("d"));
        assertThat(db.node.catalog().indexIds()).hasSize(1);
        assertThat(db.metric("windrow.memory.used.bytes")).isLessThan(1.5e6);
      }
    }
  }

  @Test
  void anOverwriteMayHoldOldAndNewRowsBeyondTheLimit() throws IOException {
    write("rows.csv", 1, 12_000);
    double taken;
    try (TestNode db = new TestNode(folder, "")) {
      db.sql(
          "CREATE TABLE t (k int, ts bigint, v int, INDEX (KEY=ts));" + load("rows.csv", "append"));
      taken = db.metric("windrow.memory.used.bytes");
    }
    try (TestNode db =
        new TestNode(folder, "windrow.max-memory-mb = " + Math.round(1.2 * taken / (1 << 20)))) {
      db.sql(load("rows.csv", "overwrite"));
      assertThatThrownBy(() -> db.sql(load("rows.csv", "append")))
          .hasMessageContaining("max_memory_mb");
      assertThat(db.number("SELECT count(*) FROM t")).isEqualTo(481_000);
    }
  }

  @Test
  void ofOverwritesThatRunTogetherOneStandsWhole() throws Exception {
    List<Integer> counts = List.of(write("0.csv", 0, 30), write("1.csv", 1, 50));
    try (TestNode db = new TestNode(folder, "")) {
      define(db, "memory");
      for (int round = 0; round < 5; round++) {
        beside(() -> db.sql(load("0.csv", "overwrite")), () -> db.sql(load("1.csv", "overwrite")));
        assertThat(db.sql("SELECT v, count(*) FROM t GROUP BY v"))
            .hasSize(1)
            .allMatch(group -> group.get(1).equals((long) counts.get((Integer) group.get(0))));
      }
    }
  }

  @Test
  void aRequestModeQueryDoesNotWaitForADeploymentsIndex() throws Exception {
    write("rows.csv", 1, 10_000);
    try (TestNode db = new TestNode(folder, "")) {
      define(db, "memory");
      db.sql(load("rows.csv", "append"));
      BooleanSupplier building =
          () -> !db.node.catalog().table("d", "t").indexes().stream().allMatch(Index::ready);
      AtomicInteger duringTheBuild = new AtomicInteger();
      beside(
          () -> db.sql("DEPLOY g SELECT count(v) OVER (PARTITION BY ts, k) FROM t"),
          () -> {
            boolean before = building.getAsBoolean();
            assertThat(
                    db.number(
                        "SELECT count(v) OVER (PARTITION BY k ORDER BY ts) FROM t CONFIG (values = (-1, 1, 1))"))
                .isOne();
            duringTheBuild.addAndGet(before && building.getAsBoolean() ? 1 : 0);
          });
      assertThat(duringTheBuild).hasPositiveValue();
    }
  }

  @Test
  void aRestoreShowsNothingUntilItIsWhole() throws Exception {
    int count = write("rows.csv", 1, 2_000);
    try (TestNode db = new TestNode(folder, "")) {
      define(db, "memory");
      db.sql(load("rows.csv", "append") + "; BACKUP TO 'backup'; DROP DATABASE d CASCADE");
      AtomicInteger whileStaged = new AtomicInteger();
      beside(
          () -> db.sql("RESTORE FROM 'backup'"),
          () -> {
            whileStaged.addAndGet(db.node.catalog().stagedDatabases().size());
            if (!db.sql("SHOW DATABASES").isEmpty()) {
              assertThat(db.number("SELECT count(*) FROM t")).isEqualTo(count);
            }
          });
      assertThat(whileStaged).hasPositiveValue();
    }
  }

  @Test
  void underATtlByCountNoScanOrBackupLosesAKeyToNewerRows() throws Exception {
    try (TestNode db = new TestNode(folder, "")) {
      db.sql(
          "CREATE TABLE t (k int, ts bigint, v int, INDEX (KEY=k, TS=ts, TTL=1, TTL_TYPE=latest))");
      Files.write(
          folder.resolve("rows.csv"),
          IntStream.range(0, 5_000).mapToObj(key -> key + ",0,0").toList());
      db.sql(load("rows.csv", "append"));
      beside(
          () -> IntStream.range(0, 8).forEach(round -> db.sql(load("rows.csv", "append"))),
          () -> {
            try {
              assertThat(db.number("SELECT count(*) FROM t")).isEqualTo(5_000);
            } catch (WindrowException e) {
              assertThat(e).hasMessageContaining("loaded anew");
            }
          });
      beside(
          () -> db.sql("BACKUP TO 'backup'"),
          () ->
              db.insert(
                  "t", IntStream.range(0, 5_000).mapToObj(key -> List.of(key, 1L, 0)).toList()));
      assertThat(
              db.number("DROP DATABASE d CASCADE; RESTORE FROM 'backup'; SELECT count(*) FROM t"))
          .isEqualTo(5_000);
    }
  }
}
