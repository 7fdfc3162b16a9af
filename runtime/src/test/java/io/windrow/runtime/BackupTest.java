package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupTest {
  @TempDir Path folder;

  @Test
  void aBackupUnderWritesRestoresIntoAnotherNode() throws IOException {

    try (TestNode db = new TestNode(folder, "")) {
      db.sql(
          "CREATE TABLE t (id int, a int, b int, INDEX (KEY=a, TS=id, TTL=1, TTL_TYPE=latest), INDEX (KEY=b, TS=id)); CREATE TABLE log (id int) OPTIONS (storage_mode='ssd');"
              + "INSERT INTO t VALUES (1, 0, 5), (2, 0, 5), (3, 0, 6); DEPLOY f SELECT count(id) OVER (PARTITION BY b ORDER BY id) FROM t;"
              + "ALTER TABLE t ADD COLUMN s string; DEPLOY OR REPLACE f SELECT s FROM t; ROLLBACK DEPLOYMENT f; CREATE TOKEN root GRANT admin ON *");
      db.offline("INSERT INTO t VALUES (9, NULL, 9, '')");
      db.insert("log", List.of(List.of(0)));
      AtomicBoolean writing = new AtomicBoolean(true);
      CompletableFuture<Void> writer =
          CompletableFuture.runAsync(
              () ->
                  IntStream.iterate(1, id -> writing.get(), id -> id + 1)
                      .forEach(id -> db.insert("log", List.of(List.of(id)))));
      db.sql("BACKUP TO 'backup'");
      writing.set(false);
      writer.join();
      assertThatThrownBy(() -> db.sql("BACKUP TO 'backup'"))
          .hasMessageContaining("not an empty folder");
      assertThatThrownBy(() -> db.sql("RESTORE FROM 'backup'"))
          .hasMessageContaining("a restore replaces nothing");
    }
    try (TestNode db =
        new TestNode(folder, "windrow.data-dir = \"" + folder.resolve("second") + "\"")) {
      db.sql(
          "DROP DATABASE d; CREATE DATABASE kept; CREATE TABLE kept.k (id int); INSERT INTO kept.k VALUES (4)");
      Path part =
          MoreFiles.listFiles(folder.resolve("backup")).stream()
              .filter(file -> file.toString().endsWith(".parquet"))
              .findFirst()
              .orElseThrow();
      byte[] whole = Files.readAllBytes(part);
      Files.write(part, Arrays.copyOf(whole, whole.length - 1));
      assertThatThrownBy(() -> db.sql("RESTORE FROM 'backup'"))
          .hasMessageContaining(part + " is damaged");
      Files.write(part, whole);
      db.sql("RESTORE FROM 'backup'; CREATE TABLE kept.later (id int)");
      db.restart();
      assertThat(db.sql("SELECT id FROM kept.k")).containsExactly(List.of(4));
      assertThat(db.sql("SELECT id FROM kept.later")).isEmpty();
      assertThat(db.sql("CALL f(7, 0, 5)")).containsExactly(List.of(3L));
      assertThat(db.sql("SELECT id FROM t WHERE a = 0"))
          .containsExactly(List.of(1), List.of(2), List.of(3));
      assertThat(db.sql("SHOW CREATE TABLE t").get(0).get(1))
          .asString()
          .contains("TTL=1, TTL_TYPE=latest");
      assertThat(db.sql("SHOW DEPLOYMENT f"))
          .extracting(version -> version.get(7))
          .containsExactly(true, false);
      assertThat(db.offline("SELECT * FROM t")).containsExactly(Arrays.asList(9, null, 9, ""));
      assertThat(db.sql("SHOW TOKENS")).containsExactly(List.of("root", "admin ON *"));
      List<List<Object>> log = db.sql("SELECT id FROM log");
      assertThat(log)
          .isNotEmpty()
          .isEqualTo(IntStream.range(0, log.size()).mapToObj(List::of).toList());
    }
  }
}
