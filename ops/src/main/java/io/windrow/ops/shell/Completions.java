package io.windrow.ops.shell;

import com.google.common.collect.Streams;
import io.windrow.compiler.parse.SqlText;
import io.windrow.core.aggregate.Aggregates;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.Functions;
import io.windrow.ops.client.Connection;
import io.windrow.ops.console.Console;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;
import org.jspecify.annotations.Nullable;

/** The words that Tab offers: the names in the database in use, functions and keywords. */
final class Completions implements Completer {
  private final Connection connection;
  private @Nullable List<Candidate> known;

  Completions(Connection connection) {
    this.connection = connection;
  }

  /** The last statement may have changed the names. */
  void forget() {
    known = null;
  }

  @Override
  public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
    if (known == null) {
      List<String> tables = names("SHOW TABLES", 0).toList();
      known =
          Stream.of(
                  group("databases", names("SHOW DATABASES", 0)),
                  group("tables", tables.stream()),
                  group("columns", tables.stream().flatMap(table -> names("DESC " + table, 0))),
                  group("deployments", names("SHOW DEPLOYMENTS", 1)),
                  group(
                      "functions",
                      Streams.concat(
                              Functions.builtIn().names().stream(),
                              Aggregates.builtIn().names().stream(),
                              names("SHOW FUNCTIONS", 0))
                          .filter(name -> Character.isLetter(name.charAt(0)))
                          .map(name -> name + "(")),
                  group("keywords", io.windrow.compiler.parse.Parser.keywords().stream()))
              .flatMap(Function.identity())
              .toList();
    }
    candidates.addAll(known);
  }

  private static Stream<Candidate> group(String group, Stream<String> words) {
    return words
        .distinct()
        .map(word -> new Candidate(word, word, group, null, null, null, !word.endsWith("(")));
  }

  /**
   * One column of a listing, as SQL names; nothing if there is no database in use, or no right to
   * see it.
   */
  private Stream<String> names(String sql, int column) {
    try {
      return connection.run(Runner.parse(sql).get(0)).rows().stream()
          .map(row -> Console.printable(SqlText.name(String.valueOf(row.get(column)))));
    } catch (WindrowException e) {
      return Stream.empty();
    }
  }
}
