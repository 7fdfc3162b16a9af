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
  private static final int SECONDS = 4;

  @Override
  public void run(Path folder, Report report) throws Exception {
    report.table(
        "Keys", "Windrow over HTTP, rows a second", "Redis, pipelined", "Windrow over Redis");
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
      for (long keys : List.of(-1_000L, 1_000L, Long.MAX_VALUE)) {
        http.sql("DROP TABLE IF EXISTS t; CREATE TABLE t (" + BenchNode.COLUMNS + ")");
        redis.client.flushAll();
        AtomicLong ours = new AtomicLong();
        AtomicLong theirs = new AtomicLong();
        double windrow =
            BATCH
                * Traffic.saturate(
                        closer -> {
                          Http own = closer.register(new Http(server.port));
                          return () -> own.insert("t", batch(ours, keys));
                        },
                        CONNECTIONS,
                        keys < 0 ? 5 * SECONDS : SECONDS)
                    .perSecond();
        double peer =
            BATCH
                * Traffic.saturate(
                        closer -> {
                          Jedis own = closer.register(redis.connect());
                          return () -> {
                            try (Pipeline pipeline = own.pipelined()) {
                              batch(theirs, keys)
                                  .forEach(
                                      row ->
                                          pipeline.zadd(
                                              "k" + row.get(0),
                                              ((Long) row.get(1)).doubleValue(),
                                              row.get(2) + ":" + row.get(1)));
                            }
                          };
                        },
                        CONNECTIONS,
                        SECONDS)
                    .perSecond();
        checkState(
            http.sql("SHOW TABLE STATUS").at("/0/4").asLong() == ours.get()
                && redis.client.dbSize() == Math.min(Math.abs(keys), theirs.get()));
        // The first round warms both up.
        if (keys > 0) {
          report.row(
              keys == Long.MAX_VALUE ? "A new one for each row" : Report.number(keys),
              windrow,
              peer,
              Report.atLeast(windrow / peer, 1));
        }
      }
    }
  }

  private static Stream<List<?>> batch(AtomicLong next, long keys) {
    long first = next.getAndAdd(BATCH);
    return LongStream.range(first, first + BATCH)
        .mapToObj(row -> List.of(row % keys, row, BenchNode.value(row)));
  }
}
