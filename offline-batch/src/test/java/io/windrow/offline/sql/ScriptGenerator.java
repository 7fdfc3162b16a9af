package io.windrow.offline.sql;

import io.windrow.offline.sql.Model.Link;
import io.windrow.offline.sql.Model.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Makes a whole script and its rows from a seed. Most choices are those of a careful author, so
 * that many scripts draw no warning.
 */
final class ScriptGenerator {
  private static final long STEP = 6 * Model.HOUR;

  private final Random random;
  final String tables;
  final Model query;

  /** Each table's rows in the order of its file, which is not always that of time. */
  final Map<String, List<Row>> files = new HashMap<>();

  ScriptGenerator(long seed) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
    tables =
        table("t")
            + table("u")
            + "CREATE TABLE d (id int, k string, j string, v bigint"
            + (chance(15) ? ", INDEX (KEY=k, TTL=1, TTL_TYPE=latest))" : ")");
    query = step(relation("t", random.nextInt(3)), 2);
    List.of("t", "u", "d").forEach(name -> files.put(name, rows(name)));
  }

  private boolean chance(int percent) {
    return random.nextInt(100) < percent;
  }

  @SafeVarargs
  private <T> T oneOf(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private String table(String name) {
    String ttl =
        oneOf(
            "TTL=1d",
            "TTL=2d",
            "TTL=3, TTL_TYPE=latest",
            "TTL=1, TTL_TYPE=latest",
            "TTL=(1d, 4), TTL_TYPE=absorlat",
            "TTL=(1d, 2), TTL_TYPE=absandlat");
    return "CREATE TABLE "
        + name
        + " (id int, k string, j string, ts timestamp, v bigint"
        + (chance(30)
            ? ", INDEX (KEY=k, TS=ts, " + ttl + "), INDEX (KEY=j, TS=ts, " + ttl + "));"
            : ");");
  }

  private List<Row> rows(String table) {
    List<Row> rows = new ArrayList<>();
    for (int id = 1; id <= 16; id++) {
      Long time =
          table.equals("d") || chance(4)
              ? null
              : Long.valueOf(100 * Model.DAY + STEP * ((id + random.nextInt(4)) * 2 / 3));
      rows.add(
          new Row(
              id,
              oneOf("a", "a", "a", "b", "b", null),
              oneOf("a", "a", "b", "c", null),
              time,
              chance(10) ? null : Long.valueOf(random.nextInt(9))));
    }
    if (chance(50)) {
      Collections.shuffle(rows, random);
    }
    return rows;
  }

  private Model relation(String table, int depth) {
    Model relation = new Model.Table(table);
    for (int level = 0; level < depth && !table.equals("d"); level++) {
      relation =
          chance(25)
              ? new Model.Filter(relation, oneOf("id", "v"), 2 + random.nextInt(3))
              : chance(15)
                  ? new Model.Project(relation, oneOf(0L, 0L, STEP, -STEP))
                  : step(relation, depth - level - 1);
    }
    return relation;
  }

  private Model step(Model input, int depth) {
    return chance(50) ? window(input, depth) : join(input, depth);
  }

  /** What a window or a join reads beside its input. */
  private Model other(int depth, String... tables) {
    Model first = relation(oneOf(tables), random.nextInt(depth + 1));
    return chance(8) ? new Model.UnionAll(first, relation(oneOf(tables), 0)) : first;
  }

  private Model window(Model input, int depth) {
    List<Model> unions =
        Stream.generate(() -> other(depth, "u", "u", "u", "t"))
            .limit(oneOf(0, 0, 0, 1, 1, 2))
            .toList();
    boolean byTime = chance(55);
    long unit = byTime ? STEP : 1;
    long end = chance(20) ? unit * (1 + random.nextInt(2)) : 0;
    Set<String> attributes = new TreeSet<>();
    Stream.of(Model.Window.NO_TIES, Model.Window.NOT_ITSELF, Model.Window.ONLY_UNIONS)
        .filter(attribute -> chance(20))
        .forEach(attributes::add);
    return new Model.Window(
        input,
        unions,
        oneOf(List.of("k"), List.of("k"), List.of("j"), List.of("k", "j")),
        chance(5),
        byTime,
        chance(12) ? -1 : end + unit * random.nextInt(6),
        end,
        chance(20) ? 1 + random.nextInt(4) : 0,
        attributes,
        oneOf(0, 0, 0, 1, 2));
  }

  private Model join(Model input, int depth) {
    if (chance(10)) {
      return new Model.Join(
          input,
          relation("t", 1 + random.nextInt(depth + 1)),
          true,
          null,
          false,
          List.of(Link.equal("id", "id")));
    }
    List<Link> links = new ArrayList<>(List.of(Link.equal(oneOf("k", "j"), oneOf("k", "k", "j"))));
    if (chance(20)) {
      links.add(
          oneOf(
              new Link("b.id % 3 != 0", (a, b) -> b.id() % 3 != 0),
              new Link("b.id != a.id", (a, b) -> b.id() != a.id()),
              Link.equal("j", "j")));
    }
    boolean last = chance(90);
    if (chance(15)) {
      return new Model.Join(
          input, new Model.Table("d"), last, last && chance(40) ? "v" : null, chance(30), links);
    }
    if (chance(92)) {
      links.add(upperBound());
    }
    if (chance(40)) {
      long reach = STEP * random.nextInt(9);
      links.add(
          Link.times(
              oneOf("b.ts >= a.ts - " + reach + "ms", "a.ts - b.ts <= " + reach + "ms"),
              (a, b) -> b >= a - reach));
    }
    return new Model.Join(
        input,
        other(depth, "u", "t"),
        last,
        !last || chance(8) ? null : chance(92) ? "ts" : "v",
        chance(10),
        links);
  }

  private Link upperBound() {
    return chance(75)
        ? oneOf(
            Link.times("b.ts < a.ts", (a, b) -> b < a),
            Link.times("a.ts > b.ts", (a, b) -> b < a),
            Link.times("b.ts <= a.ts", (a, b) -> b <= a))
        : oneOf(
            Link.times("b.ts = a.ts", Long::equals),
            Link.times("b.ts + 6h <= a.ts", (a, b) -> b + STEP <= a),
            Link.times("b.ts < a.ts + 12h", (a, b) -> b < a + 2 * STEP),
            Link.times("a.ts - b.ts >= 0", (a, b) -> b <= a),
            Link.times("date(b.ts) < date(a.ts)", (a, b) -> b / Model.DAY < a / Model.DAY),
            Link.times("date(b.ts) <= date(a.ts)", (a, b) -> b / Model.DAY <= a / Model.DAY),
            Link.times("date(b.ts) < a.ts", (a, b) -> b / Model.DAY * Model.DAY < a));
  }
}
