package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Streams;
import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import io.windrow.core.error.WindrowException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A damaged file is named, and is never read as data. */
class DamageTest {
  @TempDir Path folder;

  private static final List<List<Object>> ROWS =
      IntStream.range(0, 4_000)
          .mapToObj(id -> List.<Object>of(id, Hashing.sha256().hashInt(id).toString()))
          .toList();

  /** A restart moves the write-ahead logs into table files. */
  private void fill(boolean restart, boolean snapshot) {
    try (TestNode db =
        new TestNode(folder, snapshot ? "windrow.binlog.snapshot-after = 1KiB" : "")) {
      db.sql(
          "CREATE TABLE t (id int, s string); CREATE TABLE disk (id int, s string) OPTIONS (storage_mode='ssd')");
      db.insert("t", ROWS);
      TestNode.eventually(() -> !snapshot || db.metric("windrow.snapshot.bytes") > 200_000);
      db.insert("disk", ROWS);
      db.sql("SELECT * FROM t INTO OUTFILE 't.csv'");
      db.offline("LOAD DATA INFILE 't.csv' INTO TABLE t");
      db.sql("INSERT INTO t VALUES (-1, 'the last write')");
      if (restart) {
        db.restart();
      }
    }
  }

  private Path largest(String part, String ending) {
    return Streams.stream(
            MoreFiles.fileTraverser().breadthFirst(folder.resolve("data").resolve(part)))
        .filter(file -> file.toString().endsWith(ending))
        .max(Comparator.comparingLong(file -> file.toFile().length()))
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({
    "journal, .log, false",
    "journal, .blob, true",
    "segments, -0, true",
    "tables, .sst, true",
    "offline, .rows, false"
  })
  void aFlippedBitIsAnErrorThatNamesThePlace(String part, String ending, boolean restart)
      throws IOException {
    fill(restart, part.equals("segments"));
    Path file = largest(part, ending);
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length / 3] ^= 4;
    Files.write(file, bytes);
    assertThatThrownBy(
            () -> {
              try (TestNode db = new TestNode(folder, "")) {
                assertThat(db.sql("SELECT * FROM t WHERE id >= 0")).isEqualTo(ROWS);
                assertThat(db.sql("SELECT * FROM disk")).isEqualTo(ROWS);
                assertThat(db.offline("SELECT * FROM t")).isEqualTo(ROWS);
              }
            })
        .isInstanceOf(WindrowException.class)
        .hasMessageContaining(folder.resolve("data").resolve(part).toString());
  }

  @Test
  void aWriteThatACrashHasTornIsLeftOut() throws IOException {
    fill(false, false);
    Path log = largest("journal", ".log");
    Files.write(log, Arrays.copyOf(Files.readAllBytes(log), (int) Files.size(log) - 20));
    try (TestNode db = new TestNode(folder, "")) {
      assertThat(db.sql("SELECT * FROM t")).isEqualTo(ROWS);
    }
  }
}
