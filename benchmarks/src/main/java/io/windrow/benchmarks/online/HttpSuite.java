package io.windrow.benchmarks.online;

import static com.google.common.base.Preconditions.checkState;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Joiner;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Streams;
import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Http;
import io.windrow.benchmarks.kit.Maria;
import io.windrow.benchmarks.kit.Redis;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Server;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Traffic;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.params.ZRangeParams;

/** The request of {@link RequestSuite} between processes, beside MariaDB and Redis. */
public final class HttpSuite implements Suite {
  private static final String REQUEST = "POST /dbs/b/deployments/f";
  private static final int CONNECTIONS = 16;
  private static final int SECONDS = 3;
  private static final long FROM = RequestSuite.ROWS - Duration.ofDays(1).toMillis();

  /** A member is the value, a colon and the time. */
  private static final String LUA =
      """
      local sum, least, most = 0, math.huge, -math.huge
      local rows = redis.call('ZRANGEBYSCORE', KEYS[1], ARGV[1], ARGV[2])
      for i = 1, #rows do
        local v = tonumber(string.match(rows[i], '^[^:]+'))
        sum = sum + v
        if v < least then least = v end
        if v > most then most = v end
      end
      return {tostring(sum), tostring(sum / #rows), tostring(least), tostring(most), #rows}
      """;

  private static long anyKey() {
    return ThreadLocalRandom.current().nextInt(RequestSuite.KEYS);
  }

  private static String body(int rows, LongSupplier key) {
    StringJoiner body = new StringJoiner(",", "{\"input\":[", "]}");
    for (int row = 0; row < rows; row++) {
      body.add(
          "["
              + key.getAsLong()
              + ","
              + (RequestSuite.ROWS + ThreadLocalRandom.current().nextInt(RequestSuite.ROWS))
              + ",0]");
    }
    return body.toString();
  }

  private static Traffic.Client calling(Server server, String route, Supplier<String> body) {
    return closer -> {
      Http http = closer.register(new Http(server.port));
      return () -> http.call(route, body.get());
    };
  }

  private static List<?> inLua(Jedis redis, String script, long key) {
    return (List<?>)
        redis.evalsha(script, 1, "k" + key, Long.toString(FROM), Long.toString(RequestSuite.ROWS));
  }

  private static List<?> inClient(Jedis redis, long key) {
    DoubleSummaryStatistics values =
        redis
            .zrange("k" + key, ZRangeParams.zrangeByScoreParams((double) FROM, RequestSuite.ROWS))
            .stream()
            .mapToDouble(member -> Double.parseDouble(member.substring(0, member.indexOf(':'))))
            .summaryStatistics();
    return List.of(
        values.getSum(), values.getAverage(), values.getMin(), values.getMax(), values.getCount());
  }

  @Override
  public void run(Path folder, Report report) throws Exception {
    try (Server server = new Server(folder.resolve("node"));
        Http http = new Http(server.port);
        Redis redis = new Redis(folder.resolve("redis"));
        Maria maria = new Maria(folder.resolve("maria"));
        java.sql.Connection sql = maria.connect()) {
      load(http, redis, sql);
      String script = redis.client.scriptLoad(LUA);
      List<Double> ours =
          Streams.stream(http.data(REQUEST, body(1, () -> 7)).at("/data/0"))
              .map(JsonNode::asDouble)
              .toList();
      for (List<?> theirs :
          List.of(
              RequestSuite.ask(sql.prepareStatement(RequestSuite.query("t")), 7),
              inLua(redis.client, script, 7),
              inClient(redis.client, 7))) {
        BenchNode.checkClose(ours, theirs);
      }
      Traffic.Client windrow = calling(server, REQUEST, () -> body(1, HttpSuite::anyKey));
      Traffic.saturate(windrow, CONNECTIONS, 8 * SECONDS);
      comparePeers(
          report,
          windrow,
          ImmutableMap.of(
              "MariaDB, MEMORY engine",
                  closer -> {
                    java.sql.Connection own = maria.connect();
                    closer.register(() -> Maria.close(own));
                    PreparedStatement statement = own.prepareStatement(RequestSuite.query("t"));
                    return () -> RequestSuite.ask(statement, anyKey());
                  },
              "Redis, in Lua",
                  closer -> {
                    Jedis own = closer.register(redis.connect());
                    return () -> inLua(own, script, anyKey());
                  },
              "Redis, in the client",
                  closer -> {
                    Jedis own = closer.register(redis.connect());
                    return () -> inClient(own, anyKey());
                  }));
      underLoad(report, server, windrow);
    }
  }

  private static void load(Http http, Redis redis, java.sql.Connection sql)
      throws IOException, SQLException {
    http.sql(RequestSuite.DEPLOY);
    sql.createStatement()
        .execute(
            "CREATE TABLE t (k bigint, ts bigint, v double, INDEX USING BTREE (k, ts)) ENGINE=MEMORY");
    // Rows go in by key, which puts each key's rows side by side in MariaDB's memory.
    for (int key = 0; key < RequestSuite.KEYS; key++) {
      List<List<?>> rows =
          IntStream.iterate(key, row -> row < RequestSuite.ROWS, row -> row + RequestSuite.KEYS)
              .<List<?>>mapToObj(RequestSuite::row)
              .toList();
      http.insert("t", rows.stream());
      sql.createStatement()
          .execute(
              "INSERT INTO t VALUES "
                  + rows.stream()
                      .map(row -> "(" + Joiner.on(',').join(row) + ")")
                      .collect(joining(",")));
      redis.client.zadd(
          "k" + key,
          rows.stream()
              .collect(
                  Collectors.toMap(
                      row -> row.get(2) + ":" + row.get(1),
                      row -> ((Long) row.get(1)).doubleValue())));
    }
  }

  private static void comparePeers(
      Report report, Traffic.Client windrow, Map<String, Traffic.Client> peers) throws Exception {
    report.table(
        "Engine",
        "p50 of 1 connection, µs",
        "Over Windrow",
        "Requests a second of 16",
        "Windrow over this");
    double latency = Traffic.saturate(windrow, 1, SECONDS).micros(50);
    double rate = Traffic.saturate(windrow, CONNECTIONS, SECONDS).perSecond();
    report.row("Windrow over HTTP", latency, "", rate, "");
    for (Map.Entry<String, Traffic.Client> peer : peers.entrySet()) {
      Traffic.saturate(peer.getValue(), CONNECTIONS, SECONDS);
      double theirLatency = Traffic.saturate(peer.getValue(), 1, SECONDS).micros(50);
      double theirRate = Traffic.saturate(peer.getValue(), CONNECTIONS, SECONDS).perSecond();
      report.row(
          peer.getKey(),
          theirLatency,
          Report.atLeast(theirLatency / latency, 3),
          theirRate,
          Report.atLeast(rate / theirRate, 3));
    }
  }

  private static void underLoad(Report report, Server server, Traffic.Client single)
      throws Exception {
    Traffic.Client probe = calling(server, "GET /health/live", () -> "");
    Traffic.Client batch = calling(server, REQUEST, () -> body(100, HttpSuite::anyKey));
    Traffic.saturate(probe, CONNECTIONS, SECONDS);
    Traffic.saturate(batch, CONNECTIONS, 2 * SECONDS);
    double probes = Traffic.saturate(probe, CONNECTIONS, SECONDS).perSecond();
    double singles = Traffic.saturate(single, CONNECTIONS, SECONDS).perSecond();
    double batched = 100 * Traffic.saturate(batch, CONNECTIONS, SECONDS).perSecond();
    report.table("16 connections", "Rows or calls a second", "Ratio");
    report.row("`/health/live`", probes, "");
    report.row(
        "Single requests", singles, "Over the probe: " + Report.atLeast(singles / probes, 0.7));
    report.row(
        "Batches of 100 rows",
        batched,
        "Over single requests: " + Report.atLeast(batched / singles, 5));

    Traffic.Outcome half = Traffic.atRate(single, CONNECTIONS, 2 * SECONDS, singles / 2);
    Traffic.Outcome light = Traffic.atRate(single, CONNECTIONS, SECONDS, singles / 10);
    FutureTask<Traffic.Outcome> queries =
        new FutureTask<>(
            () ->
                Traffic.saturate(
                    calling(
                        server,
                        "POST /dbs/b",
                        () ->
                            "{\"sql\": \"SELECT max(m) FROM (SELECT median(v) OVER (PARTITION BY k ORDER BY ts) AS m FROM t)\"}"),
                    1,
                    2 * SECONDS));
    new Thread(queries).start();
    Traffic.Outcome beside = Traffic.atRate(single, CONNECTIONS, 2 * SECONDS, singles / 10);
    checkState(queries.get().perSecond() > 0);
    report.table("At a fixed rate", "Requests a second", "p50, µs", "p99, µs", "p99 over p50");
    report.row(
        "Half of the highest",
        half.perSecond(),
        half.micros(50),
        half.micros(99),
        Report.atMost(half.micros(99) / half.micros(50), 10));
    report.row("A tenth", light.perSecond(), light.micros(50), light.micros(99), "");
    report.row(
        "A tenth, beside window queries over the whole table",
        beside.perSecond(),
        beside.micros(50),
        beside.micros(99),
        "");
  }
}
