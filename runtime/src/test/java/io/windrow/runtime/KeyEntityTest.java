package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which keys get an entity, and what that may cost. */
class KeyEntityTest {
  @TempDir Path folder;

  private static void fill(TestNode db, int keys, int rowsPerKey) {
    db.sql(
        "CREATE TABLE t (k int, ts bigint, INDEX (KEY=k, TS=ts)); DEPLOY f SELECT count(ts) OVER (PARTITION BY k ORDER BY ts) FROM t");
    db.insert(
        "t",
        IntStream.range(0, keys * rowsPerKey)
            .mapToObj(row -> List.of(row % keys, (long) row))
            .toList());
  }

  private static List<List<Object>> ask(TestNode db, int keys) {
    return db.request(
        "f", IntStream.range(0, keys).mapToObj(key -> List.of(key, 1L << 40)).toList());
  }

  private static double entities(TestNode db) {
    return db.metric("windrow.keys.active");
  }

  @Test
  void aKeyEarnsOneByBeingReadOftenOrByALongFrame() {
    try (TestNode db = new TestNode(folder, "windrow.binlog.upkeep-interval = 1h")) {
      fill(db, 2_000, 3);
      db.insert("t", LongStream.range(0, 600).mapToObj(time -> List.of(-1, time)).toList());
      for (int times = 0; times < 15; times++) {
        assertThat(ask(db, 2_000)).containsOnly(List.of(4L));
      }
      assertThat(db.request("f", List.of(List.of(-1, 1_000L)))).containsExactly(List.of(601L));
      TestNode.eventually(() -> entities(db) > 0);
      assertThat(entities(db)).isEqualTo(1);
      TestNode.eventually(() -> ask(db, 5).size() == 5 && entities(db) == 6);
    }
  }

  @Test
  void atTheLowestThresholdEveryKeyGetsOneUpToTheNodesLimitAndUntilItIsIdle() {
    try (TestNode db =
        new TestNode(
            folder,
            "windrow { keys { earn-after = 1, most-active = 10, idle-after = 1s }, binlog.upkeep-interval = 200ms }")) {
      fill(db, 300, 3);
      ask(db, 10);
      TestNode.eventually(() -> entities(db) == 10);
      for (int times = 0; times < 20; times++) {
        assertThat(ask(db, 300)).containsOnly(List.of(4L));
        assertThat(entities(db)).isBetween(1.0, 10.0);
      }
      TestNode.eventually(() -> entities(db) == 0);
    }
  }

  @Test
  void entitiesGiveWayToRows() {
    try (TestNode db = new TestNode(folder, "windrow { keys.earn-after = 1, max-memory-mb = 4 }")) {
      fill(db, 3_000, 1);
      TestNode.eventually(
          () -> ask(db, 3_000).size() == 3_000 && db.metric("windrow.memory.used.bytes") > 2e6);
      double before = entities(db);
      AtomicInteger next = new AtomicInteger(3_000);
      assertThatThrownBy(
              () -> {
                while (true) {
                  db.insert(
                      "t",
                      Stream.generate(() -> List.of(next.getAndIncrement(), 0L))
                          .limit(1_000)
                          .toList());
                }
              })
          .hasMessageContaining("max_memory_mb is 4");
      assertThat((Long) db.sql("SHOW TABLE STATUS").get(0).get(5)).isGreaterThan(4_000_000);
      assertThat(entities(db)).isLessThan(before / 10);
    }
  }

  @Test
  void aDiskTableSendsNoReadOfAMemoryTableToTheWorkers() {
    try (TestNode db = new TestNode(folder, "")) {
      fill(db, 100, 3);
      db.sql(
          "CREATE TABLE disk (k int, ts bigint, INDEX (KEY=k, TS=ts)) OPTIONS (storage_mode='ssd'); DEPLOY g SELECT count(ts) OVER (PARTITION BY k ORDER BY ts) FROM disk");
      db.insert("disk", IntStream.range(0, 100).mapToObj(key -> List.of(key, 0L)).toList());
      assertThat(ask(db, 100)).containsOnly(List.of(4L));
      assertThat(db.metric("windrow.worker.reads")).isZero();
      assertThat(db.request("g", List.of(List.of(1, 5L)))).containsExactly(List.of(2L));
      assertThat(db.metric("windrow.worker.reads")).isEqualTo(1);
    }
  }

  @Test
  void aSubqueryOverTheRequestTableIsServedFromBuckets() {
    try (TestNode db = new TestNode(folder, "")) {
      fill(db, 1, 20_000);
      db.sql(
          "DEPLOY g SELECT x.*, (SELECT max(ts) FROM t p WHERE p.k = l.k AND p.ts < l.ts) FROM t l, LATERAL (SELECT count(*), sum(ts) FROM t p WHERE p.k = l.k AND p.ts BETWEEN l.ts - 15000 AND l.ts) x");
      // A read that passes thousands of rows goes to the workers.
      TestNode.eventually(
          () -> {
            double before = db.metric("windrow.worker.reads");
            for (long time : List.of(19_000L, 17_000L)) {
              assertThat(db.request("g", List.of(List.of(0, time))))
                  .containsExactly(
                      List.of(
                          15_002L,
                          LongStream.rangeClosed(time - 15_000, time).sum() + time,
                          time - 1));
            }
            return db.metric("windrow.worker.reads") == before;
          });
    }
  }
}
