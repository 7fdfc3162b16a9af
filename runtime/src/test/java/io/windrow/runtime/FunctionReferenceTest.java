package io.windrow.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import io.windrow.core.aggregate.Aggregates;
import io.windrow.core.function.Example;
import io.windrow.core.function.FunctionDoc;
import io.windrow.core.function.Functions;
import io.windrow.core.type.ValueText;
import io.windrow.runtime.statement.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/**
 * Runs every example of the function reference, and holds the page to the registry. {@code
 * -Dwindrow.rewrite} writes the page.
 */
class FunctionReferenceTest extends SharedNode {
  private static final Path PAGE = Path.of("../docs/functions.md");
  private static final List<FunctionDoc> DOCS =
      Stream.concat(Aggregates.builtIn().docs().stream(), Functions.builtIn().docs().stream())
          .toList();

  @TestFactory
  Stream<DynamicTest> examples() {
    return DOCS.stream()
        .map(
            doc ->
                DynamicTest.dynamicTest(
                    doc.names().get(0),
                    () -> {
                      Result result = db.node.execute(db.session, query(doc.example()));
                      assertThat(
                              ValueText.of(
                                  Iterables.getLast(result.rows()).get(0),
                                  result.columns().get(0).type(),
                                  ZoneOffset.UTC))
                          .as(doc.example().sql())
                          .isEqualTo(doc.example().result());
                    }));
  }

  private static String query(Example example) {
    if (example.rows().isEmpty()) {
      return "SELECT " + example.sql();
    }
    Map<String, List<String>> columns =
        Maps.transformValues(
            Splitter.on("; ").withKeyValueSeparator(" = ").split(example.rows()),
            Splitter.on(", ")::splitToList);
    String rows =
        IntStream.range(0, Iterables.getLast(columns.values()).size())
            .mapToObj(
                row ->
                    columns.entrySet().stream()
                        .map(column -> column.getValue().get(row) + " AS " + column.getKey())
                        .collect(joining(", ", "SELECT " + row + " AS place, ", "")))
            .collect(joining(" UNION ALL "));
    return "SELECT " + example.sql() + " OVER (ORDER BY place) FROM (" + rows + ")";
  }

  @Test
  void thePageIsCurrent() throws IOException {
    StringBuilder page =
        new StringBuilder(
            """
        # Functions

        This page is generated from the function registry, and each example runs as a test, in UTC.
        To rewrite it, run `mvn verify -Dwindrow.rewrite`.

        Names are not case-sensitive. A function gives NULL for a NULL argument unless its entry says otherwise.
        An aggregate's example lists its rows from the oldest to the newest.
        """);
    DOCS.stream()
        .collect(Collectors.groupingBy(FunctionDoc::category, TreeMap::new, Collectors.toList()))
        .forEach(
            (category, docs) -> {
              page.append("\n## ").append(category).append('\n');
              docs.forEach(doc -> page.append(entry(doc)));
            });
    if (Boolean.getBoolean("windrow.rewrite")) {
      Files.writeString(PAGE, page);
    }
    assertThat(PAGE).usingCharset(UTF_8).hasContent(page.toString());
  }

  private static String entry(FunctionDoc doc) {
    Example example = doc.example();
    return "\n### "
        + doc.names().stream().map(name -> "`" + name + "`").collect(joining(", "))
        + "\n\n"
        + doc.description()
        + "\n\n```\n"
        + String.join("\n", doc.forms())
        + "\n\n"
        + example.sql()
        + (example.rows().isEmpty() ? "" : "  over  " + example.rows())
        + "  =>  "
        + example.result()
        + "\n```\n";
  }
}
