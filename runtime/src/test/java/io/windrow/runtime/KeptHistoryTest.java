package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.MoreFiles;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeptHistoryTest {
  private static final String KEPT = " OPTIONS (known_at='seen', keep_history=true)";

  @TempDir Path folder;
  private TestNode db;

  @BeforeEach
  void start() {
    db = new TestNode(folder, "");
    db.now.set(System.currentTimeMillis());
    db.sql("SET sync_job = true");
  }

  @AfterEach
  void stop() {
    db.close();
  }

  /** A moment after all so far, by the system's clock and by the node's. */
  private long tick() {
    Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(2));
    db.now.set(System.currentTimeMillis());
    return db.now.get();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ", PRIMARY KEY (id)"})
  void aBackfillOverTheHistoryGivesWhatWasServed(String primaryKey) {
    db.sql("CREATE TABLE asks (k int, ts timestamp, seen timestamp DEFAULT now())" + KEPT);
    db.sql(
        "CREATE TABLE e (id int, k int, ts timestamp, v int, seen timestamp DEFAULT now()"
            + primaryKey
            + ")"
            + KEPT);
    String features =
        "SELECT x.*, e.id FROM asks LAST JOIN e ON e.k = asks.k, LATERAL (SELECT count(*), sum(v), last_k(v, 4) FROM e b WHERE b.k = asks.k AND b.ts <= asks.ts) x";
    db.sql("DEPLOY f " + features);
    Random random = new Random(3);
    List<List<Object>> served = new ArrayList<>();
    for (int step = 0; step < 250; step++) {
      tick();
      int dice = random.nextInt(40);
      if (dice == 0) {
        db.sql("TRUNCATE e");
      } else if (dice < 6) {
        db.sql("DELETE FROM e WHERE id % 7 = " + random.nextInt(7));
      } else if (dice < 10 && !primaryKey.isEmpty()) {
        db.sql("UPDATE e SET v = v + 1 WHERE id = " + random.nextInt(25));
      } else {
        db.sql(
            "INSERT %s INTO e (id, k, ts, v) VALUES (%d, %d, %d, %d)"
                .formatted(
                    dice % 4 == 0 ? "IGNORE" : "",
                    random.nextInt(25),
                    random.nextInt(2),
                    random.nextInt(3),
                    random.nextInt(2)));
      }
      List<List<Object>> ask =
          List.of(List.of(random.nextInt(2), (long) random.nextInt(4), tick()));
      served.addAll(db.request("f", ask));
      db.insert("asks", ask);
      if (step == 80) {
        db.restart();
      } else if (step == 120) {
        assertThat(db.offline(features)).isEqualTo(served);
      } else if (step == 160) {
        db.sql(
            "SET sync_job = true; BACKUP TO '"
                + folder.resolve("backup")
                + "'; DROP DATABASE d CASCADE; RESTORE FROM '"
                + folder.resolve("backup")
                + "'");
      }
    }
    assertThat(db.offline(features)).isEqualTo(served);
  }

  @Test
  void itOutlastsTheTtlAndTakesLoadsAndAddedColumns() throws IOException {
    db.sql(
        "CREATE TABLE t (k int, v int, INDEX (KEY=k, TTL=1, TTL_TYPE=latest)) OPTIONS (keep_history=true); INSERT INTO t VALUES (1, 1), (1, 2), (2, 3)");
    db.sql(
        "LOAD DATA INFILE '"
            + Files.writeString(folder.resolve("t.csv"), "k,v\n1,4\n")
            + "' INTO TABLE t");
    db.sql(
        "ALTER TABLE t ADD COLUMN w int DEFAULT 9; INSERT INTO t VALUES (1, 5, 0); DELETE FROM t WHERE k = 2");
    db.offline("INSERT INTO t VALUES (0, 0, 0)");
    assertThat(db.sql("SELECT v FROM t")).containsExactly(List.of(5));
    assertThat(db.offline("SELECT v, w FROM t"))
        .containsExactly(List.of(0, 0), List.of(1, 9), List.of(2, 9), List.of(4, 9), List.of(5, 0));
    db.offline("DELETE FROM t WHERE v < 2");
    assertThat(db.offline("SELECT v FROM t")).containsExactly(List.of(2), List.of(4), List.of(5));
    db.sql("INSERT INTO t VALUES (1, 6, 0)");
    db.offline("TRUNCATE t");
    db.restart();
    assertThat(db.offline("SELECT v FROM t")).isEmpty();
  }

  @Test
  void theBinlogsHandItOverUnasked() {
    db.sql("CREATE TABLE t (k int, s string) OPTIONS (keep_history=true)");
    for (int round = 0; round < 12; round++) {
      db.insert(
          "t", IntStream.range(0, 1_000).mapToObj(k -> List.of(k, "x".repeat(1_000))).toList());
    }
    TestNode.eventually(() -> db.metric("windrow.history.unfiled.bytes") == 0);
    assertThat(db.offline("SELECT count(*) FROM t")).containsExactly(List.of(12_000L));
    db.sql("DROP TABLE t");
    assertThat(folder.resolve("data/offline/history")).isEmptyDirectory();
  }

  @Test
  void eraseLeavesNothingOfAUserInRowsHistoryOrLogs() throws IOException {
    db.sql(
        "CREATE TABLE p (who string PRIMARY KEY, mail string, seen timestamp DEFAULT now())"
            + KEPT);
    db.sql(
        "DEPLOY f OPTIONS (log='"
            + folder.resolve("log")
            + "', log_rate=1) SELECT length(mail) FROM p");
    db.offline("INSERT INTO p VALUES ('Erasmus', 'first', 1), ('Kept', 'first', 1)");
    for (String who : List.of("Erasmus", "Kept")) {
      db.sql(
          "INSERT INTO p (who, mail) VALUES ('%1$s', 'old'); DELETE FROM p WHERE who = '%1$s'; INSERT INTO p (who, mail) VALUES ('%1$s', 'new@%1$s')"
              .formatted(who));
      db.request("f", List.of(List.of(who, "old", tick()), List.of(who, "new@" + who, tick())));
    }
    assertThat(filesWith("Erasmus")).isNotEmpty();

    assertThat(db.sql("ERASE FROM p WHERE mail = 'new@Erasmus'"))
        .containsExactly(List.of(1L, 3L, 2L));
    assertThat(filesWith("Erasmus")).isEmpty();
    assertThat(filesWith("Kept")).hasSize(3);
    db.restart();
    assertThat(db.sql("SELECT who FROM p")).containsExactly(List.of("Kept"));
    assertThat(db.offline("SELECT mail FROM p"))
        .containsExactly(List.of("first"), List.of("old"), List.of("new@Kept"));
    assertThat(filesWith("Erasmus")).isEmpty();
  }

  @Test
  void whatWouldLoseMomentsOrDeletionsDrawsAWarning() throws IOException {
    db.sql(
        "CREATE TABLE t (id int PRIMARY KEY, seen timestamp DEFAULT now())"
            + KEPT
            + "; SET strict = true; SET execute_mode = 'offline'");
    String load =
        "LOAD DATA INFILE '"
            + Files.writeString(folder.resolve("t.csv"), "id\n1\n")
            + "' INTO TABLE t";
    assertThatThrownBy(() -> db.sql(load)).hasMessageContaining("has no column seen");
    db.sql(load + " OPTIONS (allow_missing_columns=true)");
    assertThatThrownBy(() -> db.sql("CREATE TABLE copied AS SELECT * FROM t"))
        .hasMessageContaining("deleted later");
    assertThat(db.sql("CREATE TABLE copied AS SELECT DISTINCT * FROM t; SELECT id FROM copied"))
        .containsExactly(List.of(1));
    assertThatThrownBy(() -> db.sql("UPDATE t SET seen = 5"))
        .hasMessageContaining("the node sets \"seen\"");
  }

  private List<Path> filesWith(String text) throws IOException {
    List<Path> found = new ArrayList<>();
    for (String part : List.of("log", "data/offline")) {
      for (Path file : MoreFiles.fileTraverser().depthFirstPreOrder(folder.resolve(part))) {
        if (Files.isRegularFile(file)
            && Files.readString(file, StandardCharsets.ISO_8859_1).contains(text)) {
          found.add(file);
        }
      }
    }
    return found;
  }
}
