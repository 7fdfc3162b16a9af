package io.windrow.offline.sql;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.TreeMultiset;
import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.hazard.Hazard;
import io.windrow.compiler.serving.Rule;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.WindrowException;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.offline.sql.Model.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Whole scripts, from a seed each. {@code -Dwindrow.scripts=5000} runs more of them.
 *
 * <ol>
 *   <li>The backfill equals the model.
 *   <li>In whatever order rows arrive, a request gets what the model gives for the rows so far,
 *       unless a warning names a TTL or an id that is not unique.
 *   <li>If rows arrive in the order of time and there is no warning, requests equal the backfill.
 * </ol>
 */
class GeneratedScriptsTest {
  private static final SqlCompiler COMPILER = new SqlCompiler();
  private static final int SCRIPTS = Integer.getInteger("windrow.scripts", 400);

  private record Event(String table, Row row) {
    long time() {
      return row.ts() == null ? Long.MIN_VALUE : row.ts();
    }
  }

  private final Multiset<String> seen = TreeMultiset.create();

  @Test
  void whatDrawsNoWarningIsServedAsItIsBackfilled() {
    for (int seed = 0; seed < SCRIPTS; seed++) {
      ScriptGenerator script = new ScriptGenerator(seed);
      try {
        check(script);
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError(
            "seed " + seed + ": " + script.tables + "; SELECT * FROM " + script.query.sql(), e);
      }
    }
    System.out.println("Generated scripts: " + seen);
    assertThat(seen.count("no warning")).isGreaterThan(SCRIPTS / 5);
    assertThat(seen.count("no warning, with a TTL")).isGreaterThan(SCRIPTS / 100);
    assertThat(seen.count("refused")).isLessThan(SCRIPTS / 8);
    assertThat(seen.elementSet())
        .containsAll(
            Stream.of(Rule.values())
                .filter(
                    rule ->
                        !Set.of(
                                Rule.ONE_ROW_HAS_NO_ORDER,
                                Rule.SHARE_WINDOWS,
                                Rule.REQUEST_ROW_ENDS_THE_FRAME)
                            .contains(rule))
                .map(Rule::toString)
                .toList())
        .contains(
            "differs by FUTURE", "differs by TIES", "differs by FILE_ORDER", "differs by TTL");
  }

  private void check(ScriptGenerator script) {
    Engine engine = new Engine(COMPILER);
    COMPILER.parse(script.tables).forEach(create -> engine.define(create.statement()));
    script.files.forEach(
        (table, rows) ->
            rows.forEach(
                row ->
                    engine.rows(engine.table(table)).add(encode(engine, new Event(table, row)))));
    Query query =
        ((Statement.Select)
                COMPILER.parse("SELECT * FROM " + script.query.sql()).get(0).statement())
            .query();
    List<List<Object>> backfill = engine.backfill(engine.plan(query, SqlCompiler.Tables.OFFLINE));
    assertThat(backfill)
        .as("the backfill")
        .isEqualTo(script.query.rows(script.files).stream().map(Row::values).toList());

    RequestPlan plan;
    try {
      plan = engine.deploy(query);
    } catch (WindrowException e) {
      assertThat(e).hasMessageContaining("its window is over a LEFT JOIN");
      seen.add("refused");
      return;
    }
    seen.addAll(plan.rules());
    // The column id is unique in a table, so that assumption holds.
    Set<Hazard.Kind> hazards =
        COMPILER.analyze(query, engine.environment()).hazards().stream()
            .filter(
                hazard ->
                    hazard.kind() != Hazard.Kind.INDEX_WITHOUT_TTL
                        && !hazard.text().contains("joined back on id,"))
            .map(Hazard::kind)
            .collect(Collectors.toSet());
    boolean expires = plan.reads().stream().anyMatch(read -> !read.index().ttl().keepsAll());
    boolean exact = !hazards.contains(Hazard.Kind.UNIQUE_ID);

    List<Event> events = new ArrayList<>();
    List.of("d", "u", "t")
        .forEach(
            table -> script.files.get(table).forEach(row -> events.add(new Event(table, row))));
    if (exact && !expires) {
      List<Event> shuffled = new ArrayList<>(events);
      Collections.shuffle(shuffled, new Random(0));
      replay(engine, plan, shuffled, script.query);
    }
    events.sort(Comparator.comparingLong(Event::time));
    boolean agrees =
        HashMultiset.create(
                replay(
                    engine,
                    plan,
                    events,
                    exact && (!expires || hazards.isEmpty()) ? script.query : null))
            .equals(HashMultiset.create(backfill));
    assertThat(agrees || !hazards.isEmpty())
        .as("requests equal the backfill, or a warning says why not")
        .isTrue();
    if (plan.warnings().isEmpty()) {
      seen.add("no warning");
      seen.add("no warning, with a TTL", expires ? 1 : 0);
    } else {
      seen.add(
          agrees
              ? "warned, and equal on these rows"
              : hazards.size() == 1
                  ? "differs by " + hazards.iterator().next()
                  : "differs by several");
    }
  }

  /** Gives all that was served. Each answer is compared with the model, if there is one. */
  private static List<List<Object>> replay(
      Engine engine, RequestPlan plan, List<Event> events, Model model) {
    Map<String, List<Row>> soFar =
        Map.of("t", new ArrayList<>(), "u", new ArrayList<>(), "d", new ArrayList<>());
    soFar.keySet().forEach(table -> engine.rows(engine.table(table)).clear());
    List<List<Object>> served = new ArrayList<>();
    for (Event event : events) {
      soFar.get(event.table()).add(event.row());
      if (event.table().equals("t")) {
        engine.now = Math.max(0, event.time());
        List<List<Object>> answer = engine.request(plan, encode(engine, event));
        if (model != null) {
          assertThat(answer)
              .as("the request for %s", event.row())
              .isEqualTo(
                  model.rows(soFar).stream()
                      .filter(row -> row.id() == event.row().id())
                      .map(Row::values)
                      .toList());
        }
        served.addAll(answer);
      }
      engine.rows(engine.table(event.table())).add(encode(engine, event));
    }
    return served;
  }

  private static byte[] encode(Engine engine, Event event) {
    Table table = engine.table(event.table());
    return table
        .layout()
        .encode(table.columns().stream().map(column -> event.row().get(column.name())).toList());
  }
}
