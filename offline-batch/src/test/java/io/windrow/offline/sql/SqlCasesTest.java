package io.windrow.offline.sql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.Streams;
import com.google.common.io.MoreFiles;
import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.Column;
import io.windrow.core.type.ValueText;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.RequestPlan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * Runs the files in {@code src/test/sql}. Blank lines part a file into blocks, and each block is
 * some statements. A query runs as a preview, as a backfill, and as a request for each row of its
 * first table before that row is stored. Sections follow the statements:
 *
 * <ul>
 *   <li>{@code ----}: the rows of all three modes
 *   <li>{@code ---- types}: the result's types
 *   <li>{@code ---- warnings}: a part of each warning. Without it there must be none
 *   <li>{@code ---- served}: the rows of the requests, where a warning says that they may differ
 *   <li>{@code ---- not served}: a part of the reason why the query cannot be deployed
 *   <li>{@code ---- error}: a part of the message
 * </ul>
 */
class SqlCasesTest {
  private static final SqlCompiler COMPILER = new SqlCompiler();
  private static final Set<String> SECTIONS =
      Set.of("", "types", "warnings", "served", "not served", "error");

  @TestFactory
  Stream<DynamicTest> cases() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Path file : MoreFiles.listFiles(Path.of("src/test/sql")).stream().sorted().toList()) {
      Engine engine = new Engine(COMPILER);
      int line = 1;
      for (String block : Splitter.on("\n\n").split(Files.readString(file))) {
        String place = file.getFileName() + ":" + line;
        tests.add(DynamicTest.dynamicTest(place, () -> run(engine, block.strip(), place)));
        line += CharMatcher.is('\n').countIn(block) + 2;
      }
    }
    return tests.stream();
  }

  private static void run(Engine engine, String block, String place) {
    List<String> parts = Splitter.on("\n----").splitToList(block);
    Map<String, List<String>> expected = new HashMap<>();
    for (String section : parts.subList(1, parts.size())) {
      List<String> lines = Splitter.on('\n').splitToList(section);
      expected.put(lines.get(0).strip(), lines.subList(1, lines.size()));
    }
    assertThat(SECTIONS).as(place).containsAll(expected.keySet());
    if (expected.containsKey("error")) {
      assertThatThrownBy(() -> run(engine, parts.get(0), Map.of(), place), place)
          .isInstanceOf(WindrowException.class)
          .hasMessageContainingAll(expected.get("error").toArray(String[]::new));
    } else {
      run(engine, parts.get(0), expected, place);
    }
  }

  private static void run(
      Engine engine, String sql, Map<String, List<String>> expected, String place) {
    Set<String> warnings = new LinkedHashSet<>();
    for (ParsedStatement parsed : COMPILER.parse(sql)) {
      warnings.addAll(parsed.warnings());
      warnings.addAll(
          parsed.statement() instanceof Statement.Select select
              ? query(engine, select.query(), expected, place)
              : engine.define(parsed.statement()));
    }
    List<String> wanted = expected.getOrDefault("warnings", List.of());
    assertThat(warnings).as("%s: warnings", place).hasSameSizeAs(wanted);
    Streams.forEachPair(
        warnings.stream(),
        wanted.stream(),
        (warning, part) -> assertThat(warning).as(place).contains(part));
  }

  /** Gives the warnings. */
  private static List<String> query(
      Engine engine, Query query, Map<String, List<String>> expected, String place) {
    BatchPlan offline = engine.plan(query, SqlCompiler.Tables.OFFLINE);
    List<Column> columns = offline.columns();
    List<String> rows = expected.get("");
    assertThat(text(engine.backfill(offline), columns, engine))
        .as("%s: backfill", place)
        .isEqualTo(rows);
    assertThat(text(engine.preview(engine.plan(query, SqlCompiler.Tables.ONLINE)), columns, engine))
        .as("%s: preview", place)
        .isEqualTo(rows);
    if (expected.containsKey("types")) {
      assertThat(
              List.of(
                  columns.stream().map(column -> column.type().toString()).collect(joining(" | "))))
          .as("%s: types", place)
          .isEqualTo(expected.get("types"));
    }
    if (expected.containsKey("not served")) {
      assertThatThrownBy(() -> engine.deploy(query), place)
          .hasMessageContainingAll("cannot be served", expected.get("not served").get(0));
      return offline.allWarnings();
    }
    RequestPlan plan = engine.deploy(query);
    List<String> served = text(engine.replay(plan), columns, engine);
    if (query instanceof Query.Ordered) {
      assertThat(served)
          .as("%s: requests", place)
          .containsExactlyInAnyOrderElementsOf(expected.getOrDefault("served", rows));
    } else {
      assertThat(served).as("%s: requests", place).isEqualTo(expected.getOrDefault("served", rows));
    }
    assertThat(!expected.containsKey("served") || !plan.warnings().isEmpty())
        .as("%s: a difference is warned of", place)
        .isTrue();
    return plan.warnings();
  }

  /** Strings are in quotes if they could be taken for something else. */
  private static List<String> text(List<List<Object>> rows, List<Column> columns, Engine engine) {
    return rows.stream()
        .map(
            row ->
                IntStream.range(0, row.size())
                    .mapToObj(
                        i ->
                            row.get(i) instanceof String text
                                    && text.matches("(?s)|NULL|\\s.*|.*\\s|.*\n.*")
                                ? SqlText.string(text)
                                : ValueText.of(row.get(i), columns.get(i).type(), engine.zone))
                    .collect(joining(" | ")))
        .toList();
  }
}
