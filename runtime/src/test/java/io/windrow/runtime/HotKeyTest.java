package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Many readers of one key, while its rows come late and go. */
class HotKeyTest {
  private static final int ROWS = 20_000;
  private static final int WRITES = 1_000;

  @TempDir Path folder;

  /**
   * Each row counts 1, and times are unique, so an answer that lost, doubled or tore a row cannot
   * add up.
   */
  @ParameterizedTest
  @CsvSource({"memory, on", "memory, off", "ssd, on"})
  void readersSeeEveryAcknowledgedRowOnce(String storage, String preAggregation) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(6);
    try (TestNode db =
        new TestNode(folder, "windrow.pre-aggregation.enabled = " + preAggregation)) {
      db.sql(
          "CREATE TABLE t (k int, ts bigint, v double, INDEX (KEY=k, TS=ts)) OPTIONS (storage_mode='"
              + storage
              + "');"
              + "DEPLOY f SELECT count_where(v, v = 1) OVER w, sum_where(v, v = 1) OVER w, count(v) OVER last FROM t"
              + " WINDOW w AS (PARTITION BY k ORDER BY ts), `last` AS (PARTITION BY k ORDER BY ts ROWS 4999 PRECEDING)");
      db.insert("t", IntStream.range(0, ROWS).mapToObj(row -> List.of(0, 10L * row, 1.0)).toList());
      AtomicLong acknowledged = new AtomicLong(ROWS);
      Callable<Long> reader =
          () -> {
            long answers = 0;
            for (long least; (least = acknowledged.get()) < ROWS + WRITES; answers++) {
              List<Object> answer = db.request("f", List.of(List.of(0, 10L * ROWS, 0.0))).get(0);
              assertThat((Long) answer.get(0)).isBetween(least, acknowledged.get() + 1);
              assertThat(answer.subList(1, 3))
                  .containsExactly(((Long) answer.get(0)).doubleValue(), 5_000L);
            }
            return answers;
          };
      List<Future<Long>> readers = Stream.generate(() -> threads.submit(reader)).limit(6).toList();
      Random random = new Random(5);
      for (int write = 0; write < WRITES; write++) {
        db.insert(
            "t",
            List.of(
                List.of(0, 10L * random.nextInt(ROWS) + 1, 1.0),
                List.of(0, 10L * random.nextInt(ROWS) + 2, 2.0)));
        acknowledged.incrementAndGet();
        if (write % 200 == 0) {
          db.sql("DELETE FROM t WHERE k = 0 AND v = 2");
        }
      }
      for (Future<Long> answers : readers) {
        assertThat(answers.get()).isPositive();
      }
      assertThat(db.metric("windrow.worker.reads")).isPositive();
      assertThat(db.metric("windrow.buckets.merged.rows") > 0)
          .isEqualTo(preAggregation.equals("on"));
    } finally {
      threads.shutdownNow();
    }
  }
}
