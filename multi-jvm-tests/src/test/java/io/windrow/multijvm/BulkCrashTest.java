package io.windrow.multijvm;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.io.MoreFiles;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Kills a node in the middle of a load, an index build, a restore and a migration. */
class BulkCrashTest {
  private static final int ROWS = 400_000;

  @TempDir Path folder;

  /** Starts a statement, and kills the node once its binlogs have taken a part of the rows. */
  private static void killDuring(Single node, String sql) {
    double before = node.api.metric("windrow_binlog_bytes_total");
    CompletableFuture<Api.Answer> answer =
        CompletableFuture.supplyAsync(() -> node.api.sql("onsync", sql));
    while (node.api.metric("windrow_binlog_bytes_total") < before + 4e6) {
      assertThat(answer).isNotDone();
    }
    node.close();
    assertThat(answer.join().status()).as("the statement was cut off").isZero();
    node.start();
  }

  @Test
  void whatWasCutOffLeavesNoTrace() throws IOException {
    Files.write(
        folder.resolve("rows.csv"),
        IntStream.range(0, ROWS).mapToObj(row -> row % 1_000 + "," + row).toList());
    try (Single node =
        new Single(folder, "", "--set=windrow.binlog.snapshot-after=64KiB").start()) {
      node.api.sql("CREATE DATABASE d");
      for (String storage : List.of("ssd", "memory")) {
        String load =
            "LOAD DATA INFILE 'rows.csv' INTO TABLE "
                + storage
                + " OPTIONS (header=false, mode='overwrite')";
        node.api.sql(
            "CREATE TABLE "
                + storage
                + " (k int, ts bigint, INDEX (KEY=k, TS=ts)) OPTIONS (storage_mode='"
                + storage
                + "'); INSERT INTO "
                + storage
                + " VALUES (1, -1)");
        killDuring(node, load);
        assertThat(node.api.sql("SELECT * FROM " + storage)).containsExactly(List.of(1L, -1L));
      }
      node.api.sql(
          "LOAD DATA INFILE 'rows.csv' INTO TABLE memory OPTIONS (header=false, mode='overwrite'); BACKUP TO 'backup'");
      killDuring(node, "CREATE INDEX by_time ON memory (ts)");
      assertThat(node.api.sql("onsync", "SHOW CREATE TABLE memory").body())
          .contains("memory")
          .doesNotContain("by_time");
      assertThat(node.api.sql("SELECT count(*), min(ts) FROM memory"))
          .containsExactly(List.of((long) ROWS, 0L));
      node.api.sql("DROP DATABASE d CASCADE");
      killDuring(node, "RESTORE FROM 'backup'");
      assertThat(node.api.sql("SHOW DATABASES")).isEmpty();
      assertThat(node.api.sql("RESTORE FROM 'backup'; SELECT count(*) FROM memory"))
          .containsExactly(List.of((long) ROWS));
    }
  }

  @Test
  void aLoadThatReplacesRowsIsFinishedAtTheNextStart() throws IOException {
    Files.write(
        folder.resolve("rows.csv"),
        IntStream.range(0, ROWS)
            .mapToObj(row -> row % (ROWS / 2) + "," + row + "," + row)
            .toList());
    try (Single node = new Single(folder, "").start()) {
      node.api.sql(
          "CREATE DATABASE d; USE d; CREATE TABLE t (id int PRIMARY KEY, v int, seen bigint, INDEX (KEY=v)) OPTIONS (known_at='seen', keep_history=true); INSERT INTO t VALUES (-1, -1, -1)");
      killDuring(
          node,
          "LOAD DATA INFILE 'rows.csv' INTO TABLE t OPTIONS (header=false, mode='overwrite')");
      assertThat(node.api.sql("SELECT count(*), min(v) FROM t"))
          .containsExactly(List.of(ROWS / 2L, ROWS / 2L));
      assertThat(node.api.sql("SELECT id FROM t WHERE v IN (-1, 7, " + (ROWS - 1) + ")"))
          .containsExactly(List.of(ROWS / 2L - 1));
      assertThat(node.api.sql("offsync", "SELECT count(*), min(v) FROM t").numbers())
          .containsExactly(List.of(ROWS / 2L, ROWS / 2L));
      assertThat(node.api.sql("offsync", "SELECT v FROM t WHERE id = 7").numbers())
          .containsExactly(List.of(7L), List.of(ROWS / 2L + 7));
    }
  }

  /**
   * 0.1.0 wrote the folder. Every shard has a snapshot and a log after it. Tables m and disk have
   * the rows (id % 500, id) for the ids below 6,000 that 7 does not divide, in two indexes each.
   */
  @Test
  void aMigrationThatIsKilledHalfwayGoesOn() throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(Path.of("src/test/released/0.1.0.zip"))) {
      for (Path file :
          Iterables.filter(
              MoreFiles.fileTraverser().breadthFirst(zip.getPath("data")), Files::isRegularFile)) {
        MoreFiles.createParentDirectories(folder.resolve(file.toString()));
        Files.copy(file, folder.resolve(file.toString()));
      }
    }
    File segments = folder.resolve("data/segments").toFile();
    try (Single node = new Single(folder, "")) {
      for (int shards : List.of(1, 10, 20)) {
        try (Child migrating = new Child(folder.resolve("node.log"), "", node.command())) {
          for (long start = System.nanoTime();
              requireNonNullElse(segments.list(), new String[0]).length < shards;
              LockSupport.parkNanos(200_000)) {
            assertThat(migrating.isAlive() && System.nanoTime() - start < 120e9)
                .as("the migration goes on")
                .isTrue();
          }
        }
      }
      for (int starts = 0; starts < 2; starts++) {
        node.start();
        for (String rows :
            List.of("m", "disk", "m WHERE k IN (0, 499)", "m WHERE id IN (1, 7, 5998)")) {
          LongPredicate wanted =
              id ->
                  rows.contains("k IN")
                      ? id % 500 == 0 || id % 500 == 499
                      : !rows.contains("id IN") || id == 1 || id == 5_998;
          assertThat(node.api.sql("SELECT * FROM " + rows))
              .isEqualTo(
                  LongStream.range(0, 6_000)
                      .filter(id -> id % 7 != 0)
                      .filter(wanted)
                      .mapToObj(id -> List.of(id % 500, id))
                      .toList());
        }
        Child.await("the snapshots", () -> segments.list().length == 32);
        node.close();
      }
    }
  }
}
