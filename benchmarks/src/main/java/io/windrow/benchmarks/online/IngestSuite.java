package io.windrow.benchmarks.online;

import static com.google.common.base.Preconditions.checkState;

import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Http;
import io.windrow.benchmarks.kit.Redis;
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
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

/**
 * Durable writes of a thousand rows each from four connections, beside Redis with {@code
 * appendfsync always}.
 */
public final class IngestSuite implements Suite {
  private static final int BATCH = 1_000;
  private static final int CONNECTIONS = 4;
  private static final int WARM_UP_SECONDS = 15;
  private static final int SECONDS = 60;

  /** Rows go to random keys, and with a second index also to one of five thousand shops. */
  private record Shape(long keys, int indexes) {}

  private static final int SHOPS = 5_000;

  @Override
  public void run(Path folder, Report report) throws Exception {
    report.table(
        "Keys",
        "Indexes",
        "Windrow over HTTP, rows a second",
        "p99 of a write, ms",
        "Redis, pipelined",
        "Windrow over Redis");
    try (Server server = new Server(folder.resolve("node"));
        Http http = new Http(server.port);
        Redis redis =
            new Redis(
                folder.resolve("redis"),
                "--appendonly",
                "yes",
                "--appendfsync",
                "always",
                "--auto-aof-rewrite-percentage",
                "0")) {
      windrow(server, http, new Shape(1_000, 2), WARM_UP_SECONDS);
      for (Shape shape :
          List.of(new Shape(1_000, 1), new Shape(2_000_000, 1), new Shape(2_000_000, 2))) {
        Traffic.Outcome ours = windrow(server, http, shape, SECONDS);
        double theirs = redis(redis, shape).perSecond();
        report.row(
            shape.keys(),
            shape.indexes(),
            BATCH * ours.perSecond(),
            ours.micros(99) / 1e3,
            BATCH * theirs,
            Report.atLeast(ours.perSecond() / theirs, 1));
      }
      report.add(
          "\nThe collector's longest pause was "
              + Report.number(server.longestPauseMillis())
              + " ms.\n");
    }
  }

  private static Traffic.Outcome windrow(Server server, Http http, Shape shape, int seconds)
      throws Exception {
    http.sql(
        "CREATE TABLE t (shop int, "
            + BenchNode.COLUMNS
            + (shape.indexes() == 2 ? ", INDEX (KEY=shop, TS=ts))" : ")"));
    AtomicLong next = new AtomicLong();
    Traffic.Outcome outcome =
        Traffic.saturate(
            closer -> {
              Http own = closer.register(new Http(server.port));
              return () -> own.insert("t", batch(next, shape));
            },
            CONNECTIONS,
            seconds);
    checkState(http.sql("SHOW TABLE STATUS").at("/0/4").asLong() == next.get());
    http.sql("DROP TABLE t");
    return outcome;
  }

  /** Each index is a sorted set for each of its keys. */
  private static Traffic.Outcome redis(Redis redis, Shape shape) throws Exception {
    AtomicLong next = new AtomicLong();
    Traffic.Outcome outcome =
        Traffic.saturate(
            closer -> {
              Jedis own = closer.register(redis.connect());
              return () -> {
                try (Pipeline pipeline = own.pipelined()) {
                  batch(next, shape)
                      .forEach(
                          row -> {
                            for (int index = 0; index < shape.indexes(); index++) {
                              pipeline.zadd(
                                  index + ":" + row.get(1 - index),
                                  ((Long) row.get(2)).doubleValue(),
                                  row.get(index) + ":" + row.get(2) + ":" + row.get(3));
                            }
                          });
                }
              };
            },
            CONNECTIONS,
            SECONDS);
    checkState(redis.client.dbSize() > shape.keys() / 2);
    redis.client.flushAll();
    return outcome;
  }

  private static Stream<List<?>> batch(AtomicLong next, Shape shape) {
    long first = next.getAndAdd(BATCH);
    return LongStream.range(first, first + BATCH)
        .mapToObj(
            row ->
                List.of(
                    row % SHOPS,
                    ThreadLocalRandom.current().nextLong(shape.keys()),
                    row,
                    BenchNode.value(row)));
  }
}
