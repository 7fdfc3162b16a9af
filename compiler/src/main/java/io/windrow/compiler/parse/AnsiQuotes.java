package io.windrow.compiler.parse;

import com.google.common.base.Ascii;
import io.windrow.compiler.grammar.SqlLexer;
import io.windrow.core.function.scalar.Conversions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.antlr.v4.runtime.CharStream;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.misc.Interval;

/**
 * Puts names that are in double quotes into backticks, wherever {@code ansi_quotes} is on. The text
 * then means the same to every reader, so a deployment need not keep the setting. A script can
 * change it as it goes.
 */
final class AnsiQuotes {
  private static final String VARIABLE = "ansi_quotes";

  private AnsiQuotes() {}

  static String rewrite(String sql, boolean atStart) {
    if (!atStart && !Ascii.toLowerCase(sql).contains(VARIABLE)) {
      return sql;
    }
    CharStream chars = CharStreams.fromString(sql);
    SqlLexer lexer = new SqlLexer(chars);
    lexer.removeErrorListeners();
    StringBuilder text = new StringBuilder();
    List<Token> statement = new ArrayList<>();
    boolean on = atStart;
    int copied = 0;
    for (Token token : lexer.getAllTokens()) {
      String word = token.getText();
      if (word.equals(";")) {
        on = setting(statement).orElse(on);
        statement.clear();
        continue;
      }
      statement.add(token);
      if (on && token.getType() == SqlLexer.STRING && word.startsWith("\"") && word.length() > 2) {
        text.append(chars.getText(Interval.of(copied, token.getStartIndex() - 1)));
        text.append('`')
            .append(word.substring(1, word.length() - 1).replace("\"\"", "\"").replace("`", "``"))
            .append('`');
        copied = token.getStopIndex() + 1;
      } else if (on && word.equals("\"\"")) {
        throw Tokens.error(
            token, "a name cannot be empty; with ansi_quotes, the empty string is ''");
      }
    }
    return text.append(chars.getText(Interval.of(copied, chars.size() - 1))).toString();
  }

  /** The value that a statement gives the variable, if it does. */
  private static Optional<Boolean> setting(List<Token> statement) {
    List<String> words =
        statement.isEmpty() || statement.get(0).getType() != SqlLexer.SET
            ? List.of()
            : statement.stream()
                .map(token -> Ascii.toLowerCase(token.getText()).replaceAll("[`'\"()]", ""))
                .filter(word -> !word.isEmpty())
                .toList();
    int at = Collections.indexOfSubList(words, List.of(VARIABLE, "="));
    return at < 0 || at + 3 != words.size()
        ? Optional.empty()
        : Optional.ofNullable(Conversions.toBool(words.get(at + 2)));
  }
}
