package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.runtime.Reference.Row;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Requests, previews and backfills equal the reference evaluator, bit for bit, on random frames.
 */
class AgreementTest {
  @TempDir static Path folder;
  private static TestNode db;

  @BeforeAll
  static void start() {
    db = new TestNode(folder, "pekko.actor.serialize-messages = on");
  }

  @AfterAll
  static void stop() {
    db.close();
  }

  @TestFactory
  Stream<DynamicTest> randomFrames() {
    return IntStream.range(0, 60)
        .mapToObj(
            seed -> DynamicTest.dynamicTest("seed " + seed, () -> check(new Random(seed * 7919L))));
  }

  private static void check(Random random) {
    Reference reference = Reference.random(random, 8);
    String sql = reference.sql();
    db.reset();
    db.sql(
        "CREATE TABLE t (" + Reference.COLUMNS + "); CREATE TABLE u (" + Reference.COLUMNS + ")");
    List<Row> t = new ArrayList<>();
    List<Row> u = new ArrayList<>();
    for (int id = 0; id < 90; id++) {
      if (id == 20) {
        db.sql("DEPLOY f " + sql);
      }
      Row row = Reference.row(random, id, id / 3 - 10, Arrays.asList("a", "a", "", null), 30);
      boolean own = random.nextInt(3) > 0;
      if (own && id >= 20) {
        assertThat(db.request("f", List.of(row.values(), row.values())))
            .as(sql)
            .isEqualTo(Collections.nCopies(2, reference.features(row, t, u)));
      }
      db.insert(own ? "t" : "u", List.of(row.values()));
      (own ? t : u).add(row);
    }
    List<List<Object>> expected = t.stream().map(row -> reference.features(row, t, u)).toList();
    assertThat(db.sql(sql)).as(sql).isEqualTo(expected);
    for (String table : List.of("t", "u")) {
      db.sql("SELECT * FROM " + table + " INTO OUTFILE 'rows.csv' OPTIONS (mode='overwrite')");
      db.offline("LOAD DATA INFILE 'rows.csv' INTO TABLE " + table);
    }
    assertThat(db.offline(sql)).as(sql).isEqualTo(expected);
  }
}
