package io.windrow.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Every release has to open the data folders in {@code src/test/released}. Never change one. When a
 * stored format changes, add another with {@code -Dwindrow.fixture=NAME}.
 */
class UpgradeTest {
  private static final Path RELEASED = Path.of("src/test/released");
  private static final String COLUMNS =
      "b bool, h smallint, id int, l bigint, f float, d double DEFAULT 2.5, s string NOT NULL, day date, ts timestamp";
  private static final String ROW =
      "(true, -2, 1, 4, 1.5, -0.25, 'é', '2020-05-01', 1700000000000)";
  private static final List<Object> VALUES =
      List.of(true, (short) -2, 1, 4L, 1.5f, -0.25, "é", 18_383, 1_700_000_000_000L);

  @TempDir Path folder;

  /** It holds a snapshot, a binlog after that, and one of every other stored thing. */
  private void write() {
    try (TestNode db = new TestNode(folder, "windrow.binlog.snapshot-after = 2KiB")) {
      db.sql(
          "CREATE TABLE t ("
              + COLUMNS
              + ", INDEX (KEY=s, TS=ts, TTL=(30d, 500), TTL_TYPE=absandlat), INDEX (KEY=(id, day)));"
              + "CREATE TABLE disk ("
              + COLUMNS
              + ") OPTIONS (storage_mode='hdd'); INSERT INTO t VALUES "
              + ROW
              + "; INSERT INTO disk VALUES "
              + ROW
              + ";"
              + "DEPLOY f SELECT count(*) OVER (PARTITION BY s ORDER BY ts) FROM t; DEPLOY OR REPLACE f SELECT 0 FROM t; ROLLBACK DEPLOYMENT f;"
              + "SET GLOBAL job_timeout = 7; CREATE TOKEN root GRANT admin ON *");
      for (int id = 2; id <= 40; id++) {
        db.sql("INSERT INTO t (id, s, ts) VALUES (" + id + ", 'é', " + id + ")");
      }
      db.offline("INSERT INTO t VALUES " + ROW);
      db.sql("ALTER TABLE t ADD COLUMN extra int; DELETE FROM t WHERE id = 2; BACKUP TO 'backup'");
    }
    try (TestNode db = new TestNode(folder, "")) {
      db.sql("INSERT INTO t (id, s, ts, extra) VALUES (41, 'é', 41, 9)");
    }
  }

  private static void check(TestNode db, long rows) {
    assertThat(db.sql("SELECT * FROM t WHERE id = 1 AND day = '2020-05-01'").get(0).subList(0, 9))
        .isEqualTo(VALUES);
    assertThat(db.sql("SELECT * FROM disk")).containsExactly(VALUES);
    assertThat(db.offline("SELECT * FROM t").get(0))
        .startsWith(VALUES.toArray())
        .endsWith((Object) null);
    assertThat(db.sql("CALL f" + ROW)).containsExactly(List.of(rows + 1));
    assertThat(db.sql("SELECT count(*), max(d) FROM t")).containsExactly(List.of(rows, 2.5));
    assertThat(db.sql("SHOW GLOBAL VARIABLES")).contains(List.of("job_timeout", "7"));
    assertThat(db.sql("SHOW TOKENS")).hasSize(1);
  }

  @TestFactory
  Stream<DynamicTest> releasedFoldersOpenWhole() throws IOException {
    String name = System.getProperty("windrow.fixture");
    if (name != null) {
      write();

      try (FileSystem zip =
          FileSystems.newFileSystem(
              Files.createDirectories(RELEASED).resolve(name + ".zip"), Map.of("create", "true"))) {
        copy(folder, zip.getPath("/"));
      }
    }
    assertThat(RELEASED).isNotEmptyDirectory();
    return MoreFiles.listFiles(RELEASED).stream()
        .map(
            fixture ->
                DynamicTest.dynamicTest(
                    fixture.getFileName().toString(),
                    () -> {
                      Path copy = unpack(fixture);
                      try (TestNode db = new TestNode(copy, "windrow.shards = 64")) {
                        check(db, 40);
                        assertThat(db.sql("SELECT sum(extra) FROM t")).containsExactly(List.of(9L));
                        assertThat(db.node.shards()).isEqualTo(32);
                        assertThat(db.sql("SHOW JOBS").get(0)).contains("Backup", "FINISHED");
                        db.sql("DROP DATABASE d CASCADE; RESTORE FROM 'backup'");
                        check(db, 39);
                      }
                    }));
  }

  /**
   * The folder has table t with rows (1, 'a', 'b', 1000, 10) and (2, 'b', 'a', 2000, 20), two
   * columns with defaults that were added later, of which one has an index, and two deployments
   * that 0.1.0 misread: one with PARTITION BY "k", and a join to a window over t.
   */
  @Test
  void whatAReleaseMisreadGetsItsIndexesAndItsRightAnswer() throws IOException {
    try (TestNode db = new TestNode(unpack(Path.of("src/test/reread/0.1.0.zip")), "")) {
      for (String start : List.of("SELECT 1", "DROP DATABASE d CASCADE; RESTORE FROM 'backup'")) {
        db.sql(start);
        assertThat(db.sql("CALL quoted(3, 'a', 'b', 3000, 30)")).containsExactly(List.of(40L));
        assertThat(db.sql("CALL payee(3, 'a', 'b', 3000, 30)")).containsExactly(List.of(20L));
        // The backup has the NULLs that its rows were read with.
        assertThat(
                db.sql(
                    "DELETE FROM t WHERE id = 1; SELECT plain, keyed FROM t WHERE keyed IS NULL"))
            .containsExactly(Arrays.asList(start.contains("RESTORE") ? null : 7, null));
        db.restart();
        assertThat(db.sql("CALL quoted(3, 'a', 'b', 3000, 30)")).containsExactly(List.of(30L));
      }
    }
  }

  @Test
  void aNewerFormatIsRefusedByName() throws IOException {
    Path copy = unpack(MoreFiles.listFiles(RELEASED).get(0));
    for (Path file :
        List.of(copy.resolve("backup/manifest.json"), copy.resolve("data/jobs/1.json"))) {
      Files.writeString(file, Files.readString(file).replaceFirst("(\"format\" ?: ?)1", "$199"));
      assertThatThrownBy(
              () -> {
                try (TestNode db = new TestNode(copy, "")) {
                  db.sql("RESTORE FROM 'backup'");
                }
              })
          .hasMessageContainingAll(
              file.getFileName() + " has format version 99", "run the release that wrote it");
    }
  }

  private Path unpack(Path fixture) throws IOException {
    Path copy = Files.createTempDirectory(folder, "copy");
    try (FileSystem zip = FileSystems.newFileSystem(fixture)) {
      copy(zip.getPath("/"), copy);
    }
    return copy;
  }

  /**
   * RocksDB's logs, and the records of jobs, would name the folder in which the fixture was made.
   */
  private static void copy(Path from, Path to) throws IOException {
    for (Path file : MoreFiles.fileTraverser().breadthFirst(from)) {
      if (Files.isRegularFile(file)
          && !file.getFileName().toString().matches("LOG.*|OPTIONS.*|librocks.*")) {
        Path target = to.resolve(from.relativize(file).toString());
        MoreFiles.createParentDirectories(target);
        Files.write(
            target,
            file.toString().contains("jobs")
                ? Files.readString(file).replaceAll(" to /[^\"]*", " to backup").getBytes(UTF_8)
                : Files.readAllBytes(file));
      }
    }
  }
}
