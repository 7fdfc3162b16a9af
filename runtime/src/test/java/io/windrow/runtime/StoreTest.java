package io.windrow.runtime;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.windrow.core.catalog.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the online store promises about writes, indexes and restarts. */
class StoreTest {
  private static final String TABLE =
      "CREATE TABLE t (id int, a string, b int, ts bigint, INDEX (KEY=a, TS=ts), INDEX (KEY=b, TS=ts))";

  @TempDir Path folder;
  private TestNode db;

  @BeforeEach
  void start() {
    db =
        new TestNode(
            folder,
            "windrow { binlog { upkeep-interval = 50ms, snapshot-after = 20KiB, reclaim-within = 100ms }, keys.idle-after = 200ms }");
  }

  @AfterEach
  void stop() {
    db.close();
  }

  private static List<List<Object>> rows(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(id -> List.<Object>of(id, "a" + id % 50, id % 7, (long) (id * 37 % 1_000)))
        .toList();
  }

  private List<List<Object>> viaIndexB() {
    return db.sql("SELECT * FROM t WHERE b IN (0, 1, 2, 3, 4, 5, 6)");
  }

  @Test
  void rowsDeletesAndDeploymentsComeBackFromSnapshotsAndTheBinlog() {
    db.sql(TABLE + "; DEPLOY f SELECT count(*) OVER (PARTITION BY b ORDER BY ts) FROM t");
    for (int from = 0; from < 30_000; from += 3_000) {
      db.insert("t", rows(from, from + 3_000));
    }
    db.sql("DELETE FROM t WHERE id % 3 = 0");
    db.restart();
    db.now.addAndGet(-60_000);
    db.restart();
    db.insert("t", rows(30_001, 30_002));
    List<List<Object>> expected =
        rows(0, 30_002).stream().filter(row -> (int) row.get(0) % 3 != 0).toList();
    assertThat(db.sql("SELECT * FROM t")).isEqualTo(expected);
    assertThat(viaIndexB()).isEqualTo(expected);
    assertThat(db.request("f", List.of(List.of(0, "", 1, 5_000L))))
        .containsExactly(
            List.of(1 + expected.stream().filter(row -> row.get(2).equals(1)).count()));
  }

  @Test
  void aWriteThatAStopCutsOffEndsUpInAllIndexesOrNone() {
    db.sql(TABLE);
    for (int round = 0; round < 3; round++) {
      Table table = db.node.catalog().table("d", "t");
      int first = 20_000 * round;
      List<CompletableFuture<Void>> writes =
          IntStream.range(0, 100)
              .mapToObj(
                  i ->
                      db.node.insert(
                          table,
                          TestNode.page(table, rows(first + 200 * i, first + 200 * i + 200)),
                          null))
              .toList();
      writes.get(0).join();
      db.restart();
      List<List<Object>> stored = db.sql("SELECT * FROM t");
      assertThat(viaIndexB()).isEqualTo(stored);
      Set<List<Object>> distinct = Set.copyOf(stored);
      assertThat(distinct).hasSameSizeAs(stored);
      for (int i = 0; i < writes.size(); i++) {
        if (writes.get(i).isDone() && !writes.get(i).isCompletedExceptionally()) {
          assertThat(distinct.containsAll(rows(first + 200 * i, first + 200 * i + 200)))
              .as("acknowledged write %s of round %s", i, round)
              .isTrue();
        }
      }
    }
  }

  @Test
  void aRetryWithTheSameKeyIsAppliedOnceAlsoAfterARestart() {
    db.sql(TABLE);
    for (String key : List.of("first", "first", "restart", "first", "second")) {
      if (key.equals("restart")) {
        db.restart();
      } else {
        Table table = db.node.catalog().table("d", "t");
        db.node.insert(table, TestNode.page(table, rows(0, 100)), key).join();
      }
    }
    List<List<Object>> twice = Stream.of(rows(0, 100), rows(0, 100)).flatMap(List::stream).toList();
    assertThat(db.sql("SELECT * FROM t")).isEqualTo(twice);
    assertThat(viaIndexB()).isEqualTo(twice);
  }

  @Test
  void anIndexBuiltUnderWritesAndDeletesHoldsExactlyTheTablesRows() {
    db.sql("CREATE TABLE t (id int, a string, b int, ts bigint, INDEX (KEY=a, TS=ts))");
    db.insert("t", rows(0, 60_000));
    AtomicBoolean building = new AtomicBoolean(true);
    CompletableFuture<Integer> writer =
        CompletableFuture.supplyAsync(
            () -> {
              int i = 0;
              do {
                db.insert("t", rows(60_000 + 20 * i, 60_020 + 20 * i));
                db.node.execute(
                    db.node.newSession().use("d"),
                    "DELETE FROM t WHERE a = 'a" + i % 50 + "' AND id % 11 = " + i % 11);
              } while (++i < 2_000 && building.get());
              return i;
            });
    db.sql("CREATE INDEX by_b ON t (b) OPTIONS (ts=ts)");
    building.set(false);
    int rounds = writer.join();
    // Round i deletes the rows so far whose ids equal i modulo 50 * 11.
    List<List<Object>> stored =
        rows(0, 60_000 + 20 * rounds).stream()
            .filter(
                row -> {
                  int id = (int) row.get(0);
                  int inserted = Math.max(0, id - 60_000) / 20;
                  return inserted + Math.floorMod(id - inserted, 550) >= rounds;
                })
            .toList();
    assertThat(db.sql("SELECT * FROM t")).isEqualTo(stored);
    assertThat(db.sql("EXPLAIN SELECT * FROM t WHERE b = 1").toString())
        .contains("look up 1 key in index by_b");
    assertThat(viaIndexB()).isEqualTo(stored);
    db.sql("DROP INDEX t.index_0");
    assertThat(db.sql("SELECT * FROM t")).isEqualTo(stored);
  }

  @Test
  void aBadCellStoresNothingAndIsNamed() throws IOException {
    db.sql(TABLE);
    Files.writeString(
        folder.resolve("bad.csv"), "id,a,b,ts\n" + "1,x,2,3\n".repeat(100_000) + "1,x,two,3\n");
    String load = "LOAD DATA INFILE 'bad.csv' INTO TABLE t";
    assertThatThrownBy(() -> db.sql(load))
        .hasMessageEndingWith("bad.csv, line 100002, column 3 (b): \"two\" is not an int");
    assertThatThrownBy(() -> db.offline(load)).hasMessageContaining("line 100002");
    assertThat(db.sql("SELECT * FROM t")).isEmpty();
    assertThat(db.offline("SELECT * FROM t")).isEmpty();
    assertThat(db.sql("SHOW JOBS"))
        .extracting(job -> job.get(2))
        .containsExactly("FAILED", "FAILED");
    db.sql(load + " OPTIONS (rejects='rejects.csv')");
    assertThat(db.number("SELECT count(*) FROM t")).isEqualTo(100_000);
    assertThat(Files.readAllLines(folder.resolve("rejects.csv")))
        .hasSize(2)
        .last()
        .asString()
        .contains("line 100002", "1,x,two,3");
  }

  @Test
  void jobsRunInTheBackgroundCanBeStoppedAndShowAsFailedWhenARestartCutsThemOff() {
    db.sql(TABLE);
    db.insert("t", rows(0, 20_000));
    db.session.set("sync_job", "false");
    String slow =
        "SELECT count_where(id, id < at(id, 0)) OVER (PARTITION BY 1 ORDER BY ts) FROM t INTO OUTFILE 'slow.csv'";
    db.sql("SELECT id FROM t INTO OUTFILE 'ids.csv'");
    TestNode.eventually(() -> db.sql("SHOW JOB 1").get(0).get(2).equals("FINISHED"));
    assertThat(db.sql("SHOW JOBLOG 1").toString()).contains("wrote 20000 rows");
    assertThat(folder.resolve("ids.csv"))
        .hasContent(
            IntStream.range(0, 20_000)
                .mapToObj(Integer::toString)
                .collect(joining("\n", "id\n", "\n")));
    assertThat(db.sql(slow + "; STOP JOB 2").get(0).get(2)).isEqualTo("STOPPED");
    db.sql(slow);
    db.restart();
    assertThat(db.sql("SHOW JOBS"))
        .extracting(job -> job.get(2))
        .containsExactly("FINISHED", "STOPPED", "FAILED");
    assertThat(folder.resolve("slow.csv")).doesNotExist();
  }

  @Test
  void aNodeOnRocksDbRefusesSeedNodes() {
    assertThatThrownBy(
            () ->
                new TestNode(
                    folder.resolve("other"),
                    "pekko.cluster.seed-nodes = [\"pekko://windrow@127.0.0.1:1\"]"))
        .hasMessageContaining("could not read its binlog");
  }
}
