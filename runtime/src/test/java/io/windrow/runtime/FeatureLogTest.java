package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.common.collect.Iterables;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FeatureLogTest {
  @TempDir Path folder;

  private static double value(int row) {
    return row == 4 ? Double.NaN : 0.1 * row;
  }

  @Test
  void aCheckCountsTheFeaturesThatDifferAndKnowsLateDataFromOtherCauses() {
    try (TestNode db = new TestNode(folder, "")) {
      db.sql(
          "CREATE TABLE t (k int, ts bigint, v double); CREATE TABLE names (k int, name string); INSERT INTO names VALUES (0, 'a'), (1, 'b'), (2, 'c');"
              + "DEPLOY f OPTIONS (log='logs', log_rate=1) SELECT sum(v) OVER w AS total, [v, 1] AS pair, name FROM t LAST JOIN names ON t.k = names.k WINDOW w AS (PARTITION BY t.k ORDER BY ts ROWS 2 PRECEDING)");
      for (int row = 0; row < 30; row++) {
        List<List<Object>> event = List.of(List.of(row % 3, 10L * (row / 6), value(row)));
        int current = row;
        double total =
            IntStream.iterate(row, earlier -> earlier >= 0, earlier -> earlier - 3)
                .filter(earlier -> earlier == current || earlier != 10)
                .limit(3)
                .mapToDouble(FeatureLogTest::value)
                .sum();
        List<Object> features = Iterables.getOnlyElement(db.request("f", event));
        assertThat((Double) features.get(0)).isCloseTo(total, within(1e-12));
        assertThat(features.subList(1, 3))
            .containsExactly(List.of(value(row), 1.0), List.of("a", "b", "c").get(row % 3));
        if (row != 10) {
          db.insert("t", event);
        }
      }
      Supplier<List<List<Object>>> counts =
          () ->
              db.sql("CHECK DEPLOYMENT f").stream().map(feature -> feature.subList(0, 4)).toList();
      assertThat(counts.get())
          .containsExactly(
              List.of("total", 30, 0L, 0L),
              List.of("pair", 30, 0L, 0L),
              List.of("name", 30, 0L, 0L));

      db.sql("INSERT INTO t VALUES (0, 15, 100)");
      assertThat(counts.get().get(0)).containsExactly("total", 30, 2L, 2L);
      assertThat(db.node.execute(db.session, "CHECK DEPLOYMENT f").notes())
          .anyMatch(note -> note.startsWith("Late data:"))
          .noneMatch(note -> note.contains("does not explain"));
      db.sql("DELETE FROM names WHERE k = 2");
      assertThat(counts.get().get(2)).containsExactly("name", 30, 10L, 0L);
      assertThat(db.node.execute(db.session, "CHECK DEPLOYMENT f").notes())
          .anyMatch(note -> note.contains("does not explain"));

      db.offline("LOAD DATA INFILE 'logs' INTO TABLE t");
      assertThat(db.offline("SELECT count(*), max(ts) FROM t")).containsExactly(List.of(30L, 40L));
    }
  }

  @Test
  void onlyASampleIsLogged() {
    try (TestNode db = new TestNode(folder, "")) {
      db.sql(
          "CREATE TABLE t (k int); DEPLOY f OPTIONS (log='logs', log_rate=0.1) SELECT k + 1 FROM t");
      assertThat(db.request("f", Collections.nCopies(5_000, List.of(1))))
          .hasSize(5_000)
          .containsOnly(List.of(2));
      List<Object> counts = db.sql("CHECK DEPLOYMENT f").get(0);
      assertThat((Integer) counts.get(1)).isBetween(300, 700);
      assertThat(counts.subList(2, 4)).containsExactly(0L, 0L);
      assertThatThrownBy(() -> db.sql("DEPLOY g OPTIONS (log='logs') SELECT k FROM t WHERE k > 1"))
          .hasMessageContaining("one row of features for each request");
    }
  }
}
