package io.windrow.benchmarks.online;

import static com.google.common.base.Preconditions.checkState;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Http;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Server;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Timing;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/** One request that ranks a user's candidates, against a request for each of them. */
public final class RankingSuite implements Suite {
  private static final int CANDIDATES = 500;
  private static final int USERS = 100;
  private static final int EVENTS_PER_USER = 1_000;
  private static final int ITEMS = 10_000;
  private static final int ITEM_FEATURES = 10;
  private static final int ROWS_PER_WRITE = 1_000;
  private static final long NOW = 1_750_000_000_000L;

  /** The events of a user go back a week. */
  private static final long STEP_MILLIS = 600_000;

  private static final List<String> FRAMES = List.of("1h", "6h", "1d", "7d");
  private static final String ROUTE = "POST /dbs/b/deployments/ranking";

  /** The bodies that ask for the same rows. */
  private record Bodies(String together, List<String> singly) {}

  @Override
  public void run(Path folder, Report report) throws Exception {
    try (Server server = new Server(folder.resolve("node"));
        Http http = new Http(server.port)) {
      load(http);
      List<Bodies> users = IntStream.range(0, USERS).mapToObj(RankingSuite::bodies).toList();
      for (Bodies user : users.subList(0, 3)) {
        checkEqual(http, user);
      }
      SplittableRandom random = new SplittableRandom(1);
      List<Histogram> times =
          Timing.latencies(
              () -> http.call(ROUTE, users.get(random.nextInt(USERS)).together()),
              () -> {
                for (String body : users.get(random.nextInt(USERS)).singly()) {
                  http.call(ROUTE, body);
                }
              });
      double together = Timing.micros(times.get(0), 50) / 1e3;
      double singly = Timing.micros(times.get(1), 50) / 1e3;
      report.table(
          "Candidates", "p50 of one request, ms", "p50 of a request for each, ms", "Each over one");
      report.row(CANDIDATES, together, singly, Report.atLeast(singly / together, 20));
    }
  }

  private static void load(Http http) throws IOException {
    http.sql(
        "CREATE TABLE events (u bigint, ts timestamp, v double, item bigint, INDEX (KEY=u, TS=ts)); CREATE TABLE items (item bigint, "
            + itemColumns("f%d double")
            + ", INDEX (KEY=item))");
    String userFeatures =
        FRAMES.stream()
            .map(frame -> BenchNode.FIVE_AGGREGATES.replace("OVER w", "OVER w" + frame))
            .collect(joining(", "));
    String windows =
        FRAMES.stream()
            .map(
                frame ->
                    "w"
                        + frame
                        + " AS (PARTITION BY e.u ORDER BY e.ts ROWS_RANGE BETWEEN "
                        + frame
                        + " PRECEDING AND CURRENT ROW)")
            .collect(joining(", "));
    http.sql(
        "DEPLOY ranking SELECT "
            + userFeatures
            + ", "
            + itemColumns("i.f%d")
            + " FROM events e LAST JOIN items i ON e.item = i.item WINDOW "
            + windows);
    insert(
        http,
        "events",
        USERS * EVENTS_PER_USER,
        row ->
            List.of(
                row % USERS,
                NOW - (EVENTS_PER_USER - row / USERS) * STEP_MILLIS,
                BenchNode.value(row),
                row % ITEMS));
    insert(
        http,
        "items",
        ITEMS,
        item ->
            Stream.<Object>concat(
                    Stream.of(item),
                    IntStream.range(0, ITEM_FEATURES)
                        .mapToObj(i -> BenchNode.value((long) item * ITEM_FEATURES + i)))
                .toList());
  }

  private static String itemColumns(String form) {
    return IntStream.range(0, ITEM_FEATURES)
        .mapToObj(i -> form.replace("%d", Integer.toString(i)))
        .collect(joining(", "));
  }

  private static void insert(Http http, String table, int count, IntFunction<List<?>> row)
      throws IOException {
    for (int first = 0; first < count; first += ROWS_PER_WRITE) {
      http.insert(table, IntStream.range(first, first + ROWS_PER_WRITE).mapToObj(row));
    }
  }

  private static Bodies bodies(int user) {
    List<Integer> items =
        new SplittableRandom(user).ints(0, ITEMS).distinct().limit(CANDIDATES).boxed().toList();
    return new Bodies(
        items.stream()
            .map(item -> "[" + item + "]")
            .collect(
                joining(
                    ",",
                    "{\"common\":{\"u\":" + user + ",\"ts\":" + NOW + ",\"v\":1},\"input\":[",
                    "]}")),
        items.stream()
            .map(item -> "{\"input\":[[" + user + "," + NOW + ",1," + item + "]]}")
            .toList());
  }

  private static void checkEqual(Http http, Bodies user) throws IOException {
    JsonNode together = http.data(ROUTE, user.together()).path("data");
    checkState(together.size() == CANDIDATES, "%s rows", together.size());
    for (int i = 0; i < CANDIDATES; i++) {
      JsonNode single = http.data(ROUTE, user.singly().get(i)).path("data").path(0);
      checkState(single.equals(together.get(i)), "%s against %s", together.get(i), single);
    }
  }
}
