package io.windrow.benchmarks.online;

import static com.google.common.base.Preconditions.checkState;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Joiner;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterators;
import com.google.common.collect.Streams;
import com.google.common.io.Closer;
import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Http;
import io.windrow.benchmarks.kit.Maria;
import io.windrow.benchmarks.kit.Redis;
import io.windrow.benchmarks.kit.Server;
import io.windrow.benchmarks.kit.Traffic;
import java.io.IOException;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiFunction;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.params.ZRangeParams;

/**
 * Windrow, MariaDB and Redis as servers with the same rows: those of {@link RequestSuite} on its
 * few heavy keys, and some on each of two million light ones. Every client sends a key and a time,
 * and decodes five numbers.
 */
final class Contenders {
  static final String WINDROW = "Windrow over HTTP";
  static final String REQUEST = "POST /dbs/b/deployments/f";
  static final int LIGHT_KEYS = 2_000_000;
  private static final int ROWS_PER_LIGHT_KEY = 5;
  private static final int BATCH = 10_000;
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

  /** One connection. */
  interface Link {
    List<? extends @Nullable Object> features(long key) throws Exception;

    void insert(List<List<?>> rows) throws Exception;
  }

  @FunctionalInterface
  interface Engine {
    Link connect(Closer closer) throws Exception;

    default Traffic.Client asking(LongSupplier key) {
      return closer -> {
        Link connection = connect(closer);
        return () -> checkState(connection.features(key.getAsLong()).size() == 5);
      };
    }

    /** Each call stores one row of a random light key. */
    default Traffic.Client writing() {
      return closer -> {
        Link connection = connect(closer);
        return () ->
            connection.insert(
                List.of(
                    List.of(
                        lightKey(), ThreadLocalRandom.current().nextLong(RequestSuite.ROWS), 1.5)));
      };
    }
  }

  final Server server;
  final Map<String, Engine> engines;
  private final Redis redis;
  private final Maria maria;

  Contenders(Server server, Redis redis, Maria maria) {
    this.server = server;
    this.redis = redis;
    this.maria = maria;
    String script = redis.client.scriptLoad(LUA);
    engines =
        ImmutableMap.of(
            WINDROW,
            this::windrow,
            "MariaDB, MEMORY engine",
            this::maria,
            "Redis, in Lua",
            closer -> redis(closer, (own, key) -> inLua(own, script, key)),
            "Redis, in the client",
            closer -> redis(closer, Contenders::inClient));
  }

  static long heavyKey() {
    return ThreadLocalRandom.current().nextInt(RequestSuite.KEYS);
  }

  static long lightKey() {
    return RequestSuite.KEYS + ThreadLocalRandom.current().nextLong(LIGHT_KEYS);
  }

  static String body(int rows, LongSupplier key) {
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

  private Link windrow(Closer closer) throws IOException {
    Http http = closer.register(new Http(server.port));
    return new Link() {
      @Override
      public List<Double> features(long key) throws IOException {
        return Streams.stream(http.data(REQUEST, body(1, () -> key)).path("data").path(0))
            .map(JsonNode::asDouble)
            .toList();
      }

      @Override
      public void insert(List<List<?>> rows) throws IOException {
        http.insert("t", rows.stream());
      }
    };
  }

  private Link maria(Closer closer) throws SQLException {
    java.sql.Connection own = maria.connect();
    closer.register(() -> Maria.close(own));
    PreparedStatement query = own.prepareStatement(RequestSuite.query("t"));
    return new Link() {
      @Override
      public List<@Nullable Object> features(long key) throws SQLException {
        return RequestSuite.ask(query, key);
      }

      @Override
      public void insert(List<List<?>> rows) throws SQLException {
        try (java.sql.Statement statement = own.createStatement()) {
          statement.execute(
              rows.stream()
                  .map(row -> "(" + Joiner.on(',').join(row) + ")")
                  .collect(joining(",", "INSERT INTO t VALUES ", "")));
        }
      }
    };
  }

  private Link redis(Closer closer, BiFunction<Jedis, Long, List<Double>> features) {
    Jedis own = closer.register(redis.connect());
    return new Link() {
      @Override
      public List<Double> features(long key) {
        return features.apply(own, key);
      }

      @Override
      public void insert(List<List<?>> rows) {
        try (Pipeline pipeline = own.pipelined()) {
          rows.forEach(
              row ->
                  pipeline.zadd(
                      "k" + row.get(0),
                      ((Long) row.get(1)).doubleValue(),
                      row.get(2) + ":" + row.get(1)));
        }
      }
    };
  }

  private static List<Double> inLua(Jedis redis, String script, long key) {
    return ((List<?>)
            redis.evalsha(
                script, 1, "k" + key, Long.toString(FROM), Long.toString(RequestSuite.ROWS)))
        .stream().map(value -> Double.valueOf(String.valueOf(value))).toList();
  }

  private static List<Double> inClient(Jedis redis, long key) {
    DoubleSummaryStatistics values =
        redis
            .zrange("k" + key, ZRangeParams.zrangeByScoreParams((double) FROM, RequestSuite.ROWS))
            .stream()
            .mapToDouble(member -> Double.parseDouble(member.substring(0, member.indexOf(':'))))
            .summaryStatistics();
    return List.of(
        values.getSum(),
        values.getAverage(),
        values.getMin(),
        values.getMax(),
        (double) values.getCount());
  }

  /** Stores the rows in each server, and checks that all give the same answers. */
  void load() throws Exception {
    try (Closer closer = Closer.create();
        java.sql.Connection sql = maria.connect()) {
      closer.register(new Http(server.port)).sql(RequestSuite.DEPLOY);
      sql.createStatement()
          .execute(
              "CREATE TABLE t (k bigint, ts bigint, v double, INDEX USING BTREE (k, ts)) ENGINE=MEMORY");
      List<Link> connections = new ArrayList<>();
      for (Engine engine : engines.values()) {
        connections.add(engine.connect(closer));
      }
      // Rows go in by key, which puts each key's rows side by side in MariaDB's memory.
      int perHeavyKey = RequestSuite.ROWS / RequestSuite.KEYS;
      Stream<List<?>> heavy =
          IntStream.range(0, RequestSuite.ROWS)
              .mapToObj(
                  row ->
                      RequestSuite.row(row / perHeavyKey + row % perHeavyKey * RequestSuite.KEYS));
      Stream<List<?>> light =
          LongStream.range(0, (long) LIGHT_KEYS * ROWS_PER_LIGHT_KEY)
              .mapToObj(
                  row ->
                      List.of(
                          RequestSuite.KEYS + row / ROWS_PER_LIGHT_KEY,
                          row * 199_999 % RequestSuite.ROWS,
                          BenchNode.value(row)));
      for (Iterator<List<List<?>>> batches =
              Iterators.partition(Iterators.concat(heavy.iterator(), light.iterator()), BATCH);
          batches.hasNext(); ) {
        List<List<?>> batch = batches.next();
        for (Link connection : connections.subList(0, 3)) { // the last two are one server
          connection.insert(batch);
        }
      }
      for (int i = 0; i < 200; i++) {
        long key = i % 2 == 0 ? heavyKey() : lightKey();
        for (Link peer : connections.subList(1, connections.size())) {
          BenchNode.checkClose(connections.get(0).features(key), peer.features(key));
        }
      }
    }
  }
}
