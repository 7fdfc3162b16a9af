package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A table is all rows that any of its indexes still holds, whichever way it is reached. */
class WholeTableTest extends SharedNode {
  private static final long DAY = 86_400_000;

  /** Row 1 is left in the last index alone, row 2 in the second, and row 3 is in all. */
  private static void fill(String storage) {
    db.reset();
    db.sql(
        "CREATE TABLE t (id int, k string, shop string, ts timestamp, INDEX (KEY=k, TS=ts, TTL=7d), INDEX (KEY=shop, TS=ts, TTL=30d), INDEX (KEY=id, TS=ts, TTL=1, TTL_TYPE=latest)) OPTIONS (storage_mode='"
            + storage
            + "')");
    long now = db.now.get();
    db.insert(
        "t",
        List.of(
            List.of(1, "a", "s", now - 90 * DAY),
            List.of(2, "a", "s", now - 20 * DAY),
            List.of(2, "b", "s", now),
            List.of(1, "gone", "s", now - 91 * DAY)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "ssd"})
  void scansCountsExportsAndNewIndexesSeeEachRowOnce(String storage) {
    fill(storage);
    List<List<Object>> all = List.of(List.of(1, "a"), List.of(2, "a"), List.of(2, "b"));
    assertThat(db.sql("SELECT id, k FROM t")).isEqualTo(all);
    assertThat(db.sql("SELECT id, k FROM t LIMIT 3")).isEqualTo(all);
    assertThat(db.sql("SELECT id, k FROM t WHERE k = 'a'")).isEqualTo(all.subList(0, 2));
    assertThat(db.number("SELECT count(*) FROM t WHERE shop = 's'")).isEqualTo(3);
    db.sql("SELECT * FROM t INTO OUTFILE 'all.csv' OPTIONS (mode='overwrite')");
    assertThat(db.offline("LOAD DATA INFILE 'all.csv' INTO TABLE t; SELECT id, k FROM t"))
        .isEqualTo(all);
    assertThat(
            db.sql(
                "DEPLOY f SELECT count(*) OVER (PARTITION BY lower(shop) ORDER BY ts) FROM t; CALL f(9, 'c', 'S', "
                    + db.now
                    + ")"))
        .containsExactly(List.of(4L));
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "ssd"})
  void aDeleteReachesEveryIndex(String storage) {
    fill(storage);
    db.sql(
        "DEPLOY f SELECT count(*) OVER (PARTITION BY shop ORDER BY ts) FROM t; DELETE FROM t WHERE k = 'a'");
    assertThat(db.sql("SELECT k FROM t")).containsExactly(List.of("b"));
    assertThat(db.sql("CALL f(9, 'c', 's', " + db.now + ")")).containsExactly(List.of(2L));
  }

  @Test
  void noDeletedRowComesBackInAnIndexThatIsBeingBuilt() {
    db.reset();
    db.sql(
        "CREATE TABLE t (id int, k int, ts timestamp, INDEX (KEY=id, TS=ts, TTL=1d), INDEX (KEY=k, TS=ts, TTL=30d))");
    db.insert(
        "t",
        IntStream.range(0, 40_000)
            .mapToObj(id -> List.of(id, id % 1_000, db.now.get() - 2 * DAY))
            .toList());
    CompletableFuture<Void> building =
        CompletableFuture.runAsync(
            () ->
                db.node.execute(
                    db.node.newSession().use("d"),
                    "DEPLOY f SELECT count(*) OVER (PARTITION BY id % 2 ORDER BY ts) FROM t"));
    int deleted = 0;
    do {
      db.sql("DELETE FROM t WHERE k = " + deleted++);
    } while (!building.isDone() && deleted < 1_000);
    building.join();
    assertThat(
            db
                .request("f", List.of(List.of(0, 0, db.now.get()), List.of(1, 0, db.now.get())))
                .stream()
                .mapToLong(row -> (Long) row.get(0) - 1)
                .sum())
        .isEqualTo(40_000 - 40L * deleted);
  }
}
