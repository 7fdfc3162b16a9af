package io.windrow.aggregator;

import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class PreAggregationTest {
  private static final String ALL =
      "SELECT count(*) OVER w, sum(v) OVER w, var_samp(n) OVER w, min(v) OVER w, max_where(n, v > 0) OVER w, distinct_count(n) OVER w, topn_frequency(n, 2) OVER w,"
          + " drawdown(n) OVER w, avg_cate(v, n) OVER w, median(n) OVER w, top(n, 3) OVER w, first_value(n) OVER w, nth_value_where(ts, -3, n > 4) OVER w FROM t WINDOW w AS ";
  private static final String SUM =
      "SELECT sum(v) OVER (PARTITION BY k ORDER BY ts ROWS_RANGE 50000 PRECEDING) FROM t";
  private static final Settings USUAL =
      new Settings(true, 512, 64, 8, 1 << 18, 1 << 30, Duration.ZERO);

  @TestFactory
  Stream<DynamicTest> bucketsAndSlidersEqualTheScanWhateverTheAggregatorsLag() {
    List<Ledger> ledgers = new ArrayList<>();
    return Stream.concat(
        IntStream.range(0, 150)
            .mapToObj(
                seed ->
                    DynamicTest.dynamicTest(
                        "seed " + seed, () -> ledgers.add(check(new Random(seed * 7919L))))),
        Stream.of(
            DynamicTest.dynamicTest(
                "both were used",
                () ->
                    assertThat(ledgers)
                        .anyMatch(ledger -> ledger.rowsMerged() > 0)
                        .anyMatch(ledger -> ledger.framesSlid() > 0))));
  }

  private static String window(Random random) {
    boolean union = random.nextBoolean();
    int end = random.nextInt(3) == 0 ? random.nextInt(20) : 0;
    return "("
        + (union ? "UNION (SELECT * FROM u WHERE n != 2)" : "")
        + " PARTITION BY k ORDER BY ts "
        + (random.nextBoolean() ? "ROWS" : "ROWS_RANGE")
        + " BETWEEN "
        + (random.nextInt(5) == 0 ? "UNBOUNDED" : end + 5 + random.nextInt(100))
        + " PRECEDING AND "
        + end
        + " PRECEDING"
        + (random.nextInt(4) == 0 ? " MAXSIZE " + (1 + random.nextInt(80)) : "")
        + (union && random.nextInt(4) == 0 ? " INSTANCE_NOT_IN_WINDOW" : "")
        + (random.nextInt(4) == 0 ? " EXCLUDE CURRENT_TIME" : "")
        + (random.nextInt(4) == 0 ? " EXCLUDE CURRENT_ROW" : "")
        + ")";
  }

  private static Ledger check(Random random) {
    String sql = ALL + window(random);
    OneKey key =
        new OneKey(
            sql,
            new Settings(
                true,
                4,
                1 + random.nextInt(6),
                2 + random.nextInt(3),
                random.nextInt(4) == 0 ? 2_500 : 1 << 20,
                random.nextInt(8) == 0 ? 40_000 : 1 << 30,
                Duration.ZERO));
    List<List<Place>> stored = List.of(new ArrayList<>(), new ArrayList<>());
    List<Double> values = Arrays.asList(null, 1e16, 1.0, -1e16, 0.1);
    int calm = 3 + random.nextInt(150);
    int lag = 1 + random.nextInt(30);
    long clock = -50;
    for (int step = 0; step < 1_000; step++) {
      clock += random.nextInt(2);
      int table = random.nextInt(2);
      List<Place> rows = stored.get(table);
      long earlier = clock - random.nextInt(150);
      switch (random.nextInt(calm + 6)) {
        case 0 ->
            rows.add(
                key.insert(
                    table,
                    earlier,
                    random.nextBoolean() ? Double.NaN : Double.NEGATIVE_INFINITY,
                    random.nextInt(9)));
        case 1 ->
            rows.add(
                key.insert(
                    table,
                    random.nextBoolean() ? RowCursor.NULL_TIME : clock + 5,
                    7.0,
                    random.nextInt(9)));
        case 2 -> {
          for (int left = random.nextInt(20); left > 0 && !rows.isEmpty(); left--) {
            key.delete(table, rows.remove(Math.max(0, rows.size() - 1 - random.nextInt(40))));
          }
        }
        case 3 -> key.firstVisible[table] = new Place(earlier - 30, 0);
        case 4 -> key.removeExpired(table);
        case 5 -> assertThat(key.request(earlier)).as(sql).isEqualTo(key.scan(earlier));
        default ->
            rows.add(
                key.insert(
                    table,
                    clock + (table == 0 ? 0 : 1),
                    values.get(random.nextInt(values.size())),
                    random.nextInt(9)));
      }
      assertThat(key.request(clock)).as("step %s of %s", step, sql).isEqualTo(key.scan(clock));
      if (random.nextInt(lag) == 0) {
        key.aggregate();
      }
      if (random.nextInt(100) == 0) {
        key.review();
      }
    }
    key.changes().close();
    key.aggregate();
    assertThat(key.ledger().bytes()).isZero();
    return key.ledger();
  }

  private static OneKey filled(int rows, Settings settings) {
    OneKey key = new OneKey(SUM, settings);
    IntStream.range(0, rows).forEach(row -> key.insert(0, row, 1.0, 0));
    assertThat(key.request(rows)).isEqualTo(key.scan(rows));
    key.aggregate();
    return key;
  }

  @Test
  void aRequestReadsOnlyTheEdgesAndTheStaleBuckets() {
    OneKey key = filled(100_000, USUAL);
    key.insert(0, 70_000, 1e16, 0);
    key.insert(0, 80_000, -1e16, 0);
    long before = key.ledger().rowsRead();
    assertThat(key.request(100_010)).containsExactly(49_992.5);
    assertThat(key.ledger().rowsRead() - before).isBetween(128L, 320L);
  }

  @Test
  void requestsInTimeOrderSlideUntilALateRowComes() {
    OneKey key = filled(60_000, USUAL);
    for (int time = 60_000; time < 62_000; time++) {
      assertThat(key.request(time)).containsExactly(50_002.5);
      key.insert(0, time, 1.0, 0);
      key.aggregate();
    }
    long slid = key.ledger().framesSlid();
    assertThat(slid).isGreaterThan(1_000);
    key.insert(0, 50_000, 1.0, 0);
    assertThat(key.request(62_000)).containsExactly(50_003.5);
    assertThat(key.ledger().framesSlid()).isEqualTo(slid);
  }

  @Test
  void bucketsThatNoRequestReachesGo() {
    OneKey key = filled(100_000, USUAL);
    long all = key.ledger().bytes();
    assertThat(key.request(99_999)).containsExactly(50_003.5); // out of order, so nothing slides

    key.review();
    assertThat(key.request(145_000)).containsExactly(5_002.5);
    key.review();
    assertThat(key.ledger().bytes()).isBetween(all / 20, all / 5);
    key.review();
    assertThat(key.ledger().bytes()).isZero();
  }

  @Test
  void nothingIsKeptForASmallKeyOrWithoutRoomOrWhenOff() {
    assertThat(filled(500, USUAL).ledger().bytes()).isZero();
    assertThat(
            filled(40_000, new Settings(true, 512, 64, 8, 1 << 18, 10_000, Duration.ZERO))
                .ledger()
                .bytes())
        .isZero();
    assertThat(
            filled(40_000, new Settings(false, 512, 64, 8, 1 << 18, 1 << 30, Duration.ZERO))
                .ledger()
                .bytes())
        .isZero();
    assertThat(filled(600, USUAL).ledger().bytes()).isPositive();
  }
}
