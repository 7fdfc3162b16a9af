package io.windrow.benchmarks.online;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.math.Quantiles;
import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Http;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Server;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Traffic;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Durable writes of a thousand rows each from four connections: rows that replace others, beside
 * plain inserts.
 */
public final class UpsertSuite implements Suite {
  private static final int BATCH = 1_000;
  private static final int CONNECTIONS = 4;
  private static final int SECONDS = 10;
  private static final int ROUNDS = 3;
  private static final int IDS = 2_000_000;
  private static final int KEYS = 100_000;

  /**
   * All have an index on the id and one on the key. If it {@code replaces}, every row replaces a
   * stored one.
   */
  private record Way(String name, String rest, boolean replaces) {}

  private static final List<Way> WAYS =
      List.of(
          new Way(
              "Inserts, without a primary key",
              "INDEX (KEY=id, TS=ts), " + BenchNode.COLUMNS + ")",
              false),
          new Way("New primary keys", "PRIMARY KEY (id), " + BenchNode.COLUMNS + ")", false),
          new Way("Replacements", "PRIMARY KEY (id), " + BenchNode.COLUMNS + ")", true),
          new Way(
              "Replacements, with keep_history",
              "PRIMARY KEY (id), " + BenchNode.COLUMNS + ") OPTIONS (keep_history=true)",
              true));

  @Override
  public void run(Path folder, Report report) throws Exception {
    try (Server server = new Server(folder.resolve("node"));
        Http http = new Http(server.port)) {
      double[][] rates = new double[WAYS.size()][ROUNDS];
      for (int round = 0; round < ROUNDS; round++) {
        for (int way = 0; way < WAYS.size(); way++) {
          rates[way][round] = rowsPerSecond(server, http, WAYS.get(way));
        }
      }
      report.table("Writes", "Rows a second", "Over inserts");
      for (int way = 0; way < WAYS.size(); way++) {
        double rate = Quantiles.median().compute(rates[way]);
        report.row(
            WAYS.get(way).name(),
            rate,
            way == 0 ? "" : Report.atLeast(rate / Quantiles.median().compute(rates[0]), 0.5));
      }
    }
  }

  private static double rowsPerSecond(Server server, Http http, Way way) throws Exception {
    http.sql("CREATE TABLE t (id bigint, " + way.rest());
    AtomicLong next = new AtomicLong();
    while (next.get() < IDS) {
      http.insert("t", batch(next, false));
    }
    Traffic.Outcome outcome =
        Traffic.saturate(
            closer -> {
              Http own = closer.register(new Http(server.port));
              return () -> own.insert("t", batch(next, way.replaces()));
            },
            CONNECTIONS,
            SECONDS);
    checkState(
        http.sql("SELECT count(*) FROM t").at("/0/0").asLong()
            == (way.replaces() ? IDS : next.get()));
    http.sql("DROP TABLE t");
    return BATCH * outcome.perSecond();
  }

  /** A replacement has a random id, and like every row a random key. */
  private static Stream<List<?>> batch(AtomicLong next, boolean replaces) {
    long first = next.getAndAdd(BATCH);
    ThreadLocalRandom random = ThreadLocalRandom.current();
    return LongStream.range(first, first + BATCH)
        .mapToObj(
            row ->
                List.of(
                    replaces ? random.nextLong(IDS) : row,
                    random.nextLong(KEYS),
                    row,
                    BenchNode.value(row)));
  }
}
