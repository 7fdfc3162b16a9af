package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.runtime.Reference.Row;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Scans, buckets, sliders, disk tables and backfills of heavy keys all equal the reference
 * evaluator.
 */
class LongWindowTest {
  private static final String SETTINGS =
      """
      windrow {
        pre-aggregation { long-frame-rows = 6, bucket-rows = 4, fan-out = 2, review-interval = 300ms }
        binlog { upkeep-interval = 100ms, snapshot-after = 4KiB }
        query-heap-share = 0.00001
      }
      """;

  @TempDir static Path folder;
  private static TestNode db;

  @BeforeAll
  static void start() {
    db = new TestNode(folder, SETTINGS);
  }

  @AfterAll
  static void stop() {
    try {
      // The counts are those since the last restart.
      assertThat(db.metric("windrow.buckets.merged.rows")).as("rows from buckets").isPositive();
      assertThat(db.metric("windrow.slid.frames")).as("frames that slid").isPositive();
    } finally {
      db.close();
    }
  }

  /** An index's TTL in milliseconds and rows, and the rows that it leaves. */
  private record Model(String name, String kind, long millis, int rows, List<Row> stored) {
    static Model random(String name, Random random) {
      String kind =
          List.of("", "", "absolute", "latest", "absorlat", "absandlat").get(random.nextInt(6));
      return new Model(
          name, kind, 40 + random.nextInt(80), 30 + random.nextInt(80), new ArrayList<>());
    }

    String create(String storage) {
      String ttl =
          kind.equals("absolute")
              ? millis + "ms"
              : kind.equals("latest") ? "" + rows : "(" + millis + "ms, " + rows + ")";
      return "CREATE TABLE "
          + name
          + " ("
          + Reference.COLUMNS
          + ", INDEX (KEY=k, TS=ts"
          + (kind.isEmpty() ? "" : ", TTL_TYPE=" + kind + ", TTL=" + ttl)
          + ")) OPTIONS (storage_mode='"
          + storage
          + "')";
    }

    void expire(long now) {
      List<Row> newestFirst =
          stored.stream()
              .sorted(
                  Comparator.comparing(Row::ts, Comparator.nullsFirst(Long::compare))
                      .thenComparing(Row::id)
                      .reversed())
              .toList();
      for (int rank = 0; rank < newestFirst.size(); rank++) {
        Row row = newestFirst.get(rank);
        boolean old = row.ts() == null || row.ts() < now - millis;
        boolean many = rank >= rows;
        if (Map.of(
                "",
                false,
                "absolute",
                old,
                "latest",
                many,
                "absorlat",
                old || many,
                "absandlat",
                old && many)
            .get(kind)) {
          stored.remove(row);
        }
      }
    }
  }

  @TestFactory
  Stream<DynamicTest> underLateRowsDeletesExpiryAndRestarts() {
    return IntStream.range(0, 12)
        .mapToObj(
            seed ->
                DynamicTest.dynamicTest(
                    "seed " + seed, () -> check(seed, new Random(seed * 104_729L))));
  }

  private static void check(int seed, Random random) {
    Reference reference = Reference.random(random, 60);
    String sql = reference.sql();
    Model t = Model.random("t", random);
    Model u = Model.random("u", random);
    String tables =
        t.create(seed % 2 == 0 ? "memory" : "ssd")
            + ";"
            + u.create(seed % 3 == 0 ? "hdd" : "memory");
    db.reset();
    db.sql(tables);
    for (int id = 0; id < 500; id++) {
      long now = db.now.addAndGet(id % 2);
      t.expire(now);
      u.expire(now);
      if (id == 100 || id == 300) {
        db.sql(
            "DROP DEPLOYMENT IF EXISTS f; DEPLOY f "
                + (id == 300 ? "OPTIONS (long_windows='w:1d') " : "")
                + sql);
      }
      if (id == 400 && seed % 4 < 2) {
        db.restart();
      }
      Row late = Reference.row(random, id, now, List.of("a"), 150);
      Row row = id / 100 % 2 == 0 ? late : new Row(id, "a", now, late.v(), late.n());
      if (id >= 100) {
        assertThat(db.request("f", List.of(row.values())))
            .as("row %s of %s; %s", id, tables, sql)
            .containsExactly(reference.features(row, t.stored(), u.stored()));
      }
      Model table = random.nextInt(3) > 0 ? t : u;
      db.insert(table.name(), List.of(row.values()));
      table.stored().add(row);
      table.expire(now);
      if (random.nextInt(60) == 0) {
        int rest = random.nextInt(9);
        db.sql("DELETE FROM " + table.name() + " WHERE id % 9 = " + rest);
        table.stored().removeIf(stored -> stored.id() % 9 == rest);
      } else if (random.nextInt(700) == 0) {
        db.sql("TRUNCATE " + table.name());
        table.stored().clear();
      }
    }
    List<List<Object>> expected =
        t.stored().stream().map(row -> reference.features(row, t.stored(), u.stored())).toList();
    assertThat(db.sql(sql)).as("%s; %s", tables, sql).isEqualTo(expected);
    for (String table : List.of("t", "u")) {
      db.sql("SELECT * FROM " + table + " INTO OUTFILE 'rows.parquet' OPTIONS (mode='overwrite')");
      db.offline("LOAD DATA INFILE 'rows.parquet' INTO TABLE " + table);
    }
    assertThat(db.offline(sql)).as(sql).isEqualTo(expected);
  }
}
