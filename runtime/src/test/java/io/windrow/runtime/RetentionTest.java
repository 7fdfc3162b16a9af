package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Streams;
import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rows that expire, or are deleted or dropped, leave memory and the disk. */
class RetentionTest {
  @TempDir Path folder;
  private TestNode db;

  @BeforeEach
  void start() {
    db =
        new TestNode(
            folder,
            "windrow.binlog { upkeep-interval = 50ms, snapshot-after = 20KiB, reclaim-within = 100ms }");
  }

  @AfterEach
  void stop() {
    db.close();
  }

  private void fill(String storage) {
    db.sql(
        "CREATE TABLE t (k int, ts timestamp, noise string, INDEX (KEY=k, TS=ts, TTL=1h)) OPTIONS (storage_mode='"
            + storage
            + "')");
    Random random = new Random(3);
    db.insert(
        "t",
        IntStream.range(0, 2_000)
            .mapToObj(
                k -> List.of(k % 500, db.now.get(), new BigInteger(50_000, random).toString(32)))
            .toList());
  }

  private long bytesOnDisk() {
    return Streams.stream(
            com.google.common.io.Files.fileTraverser()
                .breadthFirst(folder.resolve("data").toFile()))
        .filter(file -> !file.getPath().contains("native"))
        .mapToLong(file -> file.length())
        .sum();
  }

  @ParameterizedTest
  @CsvSource({
    "memory, expire",
    "memory, DELETE FROM t WHERE k >= 0",
    "ssd, expire",
    "ssd, DELETE FROM t WHERE k >= 0",
    "hdd, TRUNCATE t",
    "ssd, DROP TABLE t"
  })
  void rowsLeave(String storage, String how) {
    fill(storage);
    assertThat(bytesOnDisk()).isGreaterThan(12 << 20);
    assertThat(db.metric("windrow.memory.used.bytes") > 1 << 20)
        .isEqualTo(storage.equals("memory"));
    if (how.equals("expire")) {
      db.now.addAndGet(3_600_000);
      assertThat(db.number("SELECT count(*) FROM t")).isEqualTo(2_000);
      db.now.incrementAndGet();
      assertThat(db.number("SELECT count(*) FROM t")).isZero();
    } else {
      db.sql(how);
    }
    TestNode.eventually(
        () -> bytesOnDisk() < 3 << 20 && db.metric("windrow.memory.used.bytes") < 1 << 16);
    assertThat(db.sql("SHOW TABLE STATUS"))
        .hasSize(how.startsWith("DROP") ? 0 : 1)
        .allMatch(table -> table.get(4).equals(0L));
  }

  @Test
  void aDiskTableGetsIndexesAndColumnsAndCountsItsRowsAcrossRestarts() {
    fill("ssd");
    db.sql(
        "ALTER TABLE t ADD COLUMN g int; INSERT INTO t VALUES (7, "
            + db.now
            + ", '', 1); DEPLOY f SELECT count(k) OVER (PARTITION BY g ORDER BY ts) FROM t");
    db.restart();
    assertThat(
            db.request(
                "f",
                List.of(Arrays.asList(0, db.now.get(), "", null), List.of(0, db.now.get(), "", 1))))
        .containsExactly(List.of(2_001L), List.of(2L));
    assertThat(db.sql("SHOW TABLE STATUS").get(0).subList(3, 6)).containsExactly("ssd", 2_001L, 0L);
  }

  @Test
  void aDiskTableWhoseFilesAreGoneRefusesTheStart() throws IOException {
    fill("ssd");
    TestNode.eventually(
        () ->
            Arrays.stream(folder.resolve("data/journal").toFile().listFiles())
                    .mapToLong(file -> file.length())
                    .sum()
                < 3 << 20);
    db.close();
    MoreFiles.deleteRecursively(folder.resolve("data/tables"));
    assertThatThrownBy(db::restart).hasMessageContaining("the files of disk table d.t are missing");
  }

  @Test
  void aReplayedDeleteKeepsTheRowsThatItSavedWhileTheyWereYoung(@TempDir Path own) {
    try (TestNode single = new TestNode(own, "")) {
      single.sql(
          "CREATE TABLE t (k int, ts timestamp, v int, INDEX (KEY=k, TS=ts, TTL=(1h, 3), TTL_TYPE=absandlat))");
      single.insert(
          "t",
          IntStream.rangeClosed(1, 10).mapToObj(v -> List.of(0, single.now.get() + v, v)).toList());
      single.sql("DELETE FROM t WHERE v > 7");
      single.now.addAndGet(Duration.ofHours(2).toMillis());
      single.restart();
      assertThat(single.sql("SELECT v FROM t")).containsExactly(List.of(5), List.of(6), List.of(7));
    }
  }
}
