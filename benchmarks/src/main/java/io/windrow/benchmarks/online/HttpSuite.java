package io.windrow.benchmarks.online;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import io.windrow.benchmarks.kit.Http;
import io.windrow.benchmarks.kit.Maria;
import io.windrow.benchmarks.kit.Redis;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Server;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Traffic;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Requests between processes for random keys, beside writes, in Windrow, MariaDB and Redis. */
public final class HttpSuite implements Suite {
  private static final int CONNECTIONS = 16;
  private static final int SECONDS = 4;
  private static final int TAIL_SECONDS = 15;
  private static final int WRITES_PER_SECOND = 500;
  private static final int FIXED_RATE = 3_000;

  @Override
  public void run(Path folder, Report report) throws Exception {
    try (Server server = new Server(folder.resolve("node"));
        Redis redis = new Redis(folder.resolve("redis"));
        Maria maria = new Maria(folder.resolve("maria"))) {
      Contenders contenders = new Contenders(server, redis, maria);
      contenders.load();
      Contenders.Engine windrow = requireNonNull(contenders.engines.get(Contenders.WINDROW));
      Traffic.Client mixed =
          windrow.asking(
              () ->
                  ThreadLocalRandom.current().nextBoolean()
                      ? Contenders.lightKey()
                      : Contenders.heavyKey());
      Traffic.beside(
          windrow.writing(),
          WRITES_PER_SECOND,
          10 * SECONDS,
          () -> Traffic.saturate(mixed, CONNECTIONS, 10 * SECONDS));
      compare(
          report, "5 rows of one of 2 million keys", contenders, Contenders::lightKey, FIXED_RATE);
      compare(
          report,
          "1,000 rows of one of 1,000 keys",
          contenders,
          Contenders::heavyKey,
          FIXED_RATE / 3);
      rates(report, server, windrow);
      tails(report, server, windrow);
    }
  }

  private static void compare(
      Report report, String title, Contenders contenders, LongSupplier key, int fixedRate)
      throws Exception {
    report.table(
        title,
        "p50 of 1 connection, µs",
        "Over Windrow",
        "Requests a second of 16",
        "Windrow over this",
        "p99 at " + Report.number(fixedRate) + " a second, µs");
    double ownLatency = 0;
    double ownRate = 0;
    for (Map.Entry<String, Contenders.Engine> engine : contenders.engines.entrySet()) {
      Traffic.Client asking = engine.getValue().asking(key);
      Traffic.Client writing = engine.getValue().writing();
      Traffic.saturate(asking, CONNECTIONS, SECONDS);
      double latency =
          Traffic.beside(
                  writing, WRITES_PER_SECOND, SECONDS, () -> Traffic.saturate(asking, 1, SECONDS))
              .micros(50);
      double rate =
          Traffic.beside(
                  writing,
                  WRITES_PER_SECOND,
                  SECONDS,
                  () -> Traffic.saturate(asking, CONNECTIONS, SECONDS))
              .perSecond();
      double tail =
          Traffic.beside(
                  writing,
                  WRITES_PER_SECOND,
                  2 * SECONDS,
                  () -> Traffic.atRate(asking, CONNECTIONS, 2 * SECONDS, fixedRate))
              .micros(99);
      if (engine.getKey().equals(Contenders.WINDROW)) {
        ownLatency = latency;
        ownRate = rate;
        report.row(engine.getKey(), latency, "", rate, "", tail);
      } else {
        report.row(
            engine.getKey(),
            latency,
            Report.atLeast(latency / ownLatency, 3),
            rate,
            Report.atLeast(ownRate / rate, 3),
            tail);
      }
    }
  }

  private static Traffic.Client calling(Server server, String route, Supplier<String> body) {
    return closer -> {
      Http http = closer.register(new Http(server.port));
      return () -> http.data(route, body.get());
    };
  }

  private static Traffic.Client probe(Server server) {
    return calling(server, "GET /health/live", () -> "");
  }

  private static double rate(Traffic.Client client) throws Exception {
    Traffic.saturate(client, CONNECTIONS, SECONDS);
    return Traffic.saturate(client, CONNECTIONS, SECONDS).perSecond();
  }

  private static void rates(Report report, Server server, Contenders.Engine windrow)
      throws Exception {
    double probes = rate(probe(server));
    double few = rate(windrow.asking(() -> RequestSuite.KEYS + Contenders.heavyKey()));
    double all = rate(windrow.asking(Contenders::lightKey));
    double batched =
        100
            * rate(
                calling(
                    server, Contenders.REQUEST, () -> Contenders.body(100, Contenders::lightKey)));
    report.table("Windrow, 16 connections", "Rows or calls a second", "Ratio");
    report.row("`/health/live`", probes, "");
    report.row(
        "Requests for 1,000 of the light keys",
        few,
        "Over the probe: " + Report.atLeast(few / probes, 0.7));
    report.row(
        "Requests for all 2 million", all, "Over 1,000 keys: " + Report.atLeast(all / few, 0.8));
    report.row(
        "Batches of 100 of them",
        batched,
        "Over single requests: " + Report.atLeast(batched / all, 5));
  }

  private static void tails(Report report, Server server, Contenders.Engine windrow)
      throws Exception {
    Callable<Traffic.Outcome> requests =
        () ->
            Traffic.atRate(
                windrow.asking(Contenders::lightKey), CONNECTIONS, TAIL_SECONDS, FIXED_RATE);
    Traffic.Outcome probe = Traffic.atRate(probe(server), CONNECTIONS, TAIL_SECONDS, FIXED_RATE);
    report.table("Windrow at 3,000 a second", "p50, µs", "p99, µs", "p99 over the probe's");
    report.row("`/health/live`", probe.micros(50), probe.micros(99), "");
    Function<String, Traffic.Client> querying =
        sql -> calling(server, "POST /dbs/b", () -> "{\"sql\": \"" + sql + "\"}");
    ImmutableMap.of(
            "Requests for 2 million keys",
            requests.call(),
            "Beside " + WRITES_PER_SECOND + " durable writes a second",
            Traffic.beside(windrow.writing(), WRITES_PER_SECOND, TAIL_SECONDS, requests),
            "Beside a scan of the table",
            Traffic.beside(
                querying.apply("SELECT count(*), sum(v) FROM t WHERE v > 5"),
                0,
                TAIL_SECONDS,
                requests),
            "Beside a window query over the table",
            Traffic.beside(
                querying.apply(
                    "SELECT max(m) FROM (SELECT median(v) OVER (PARTITION BY k ORDER BY ts) AS m FROM t)"),
                0,
                TAIL_SECONDS,
                requests))
        .forEach(
            (name, outcome) ->
                report.row(
                    name,
                    outcome.micros(50),
                    outcome.micros(99),
                    Report.atMost(outcome.micros(99) / probe.micros(99), 3)));
    report.add(
        "\nThe collector's longest pause in the whole run, the load included, was "
            + Report.number(server.longestPauseMillis())
            + " ms.\n");
  }
}
