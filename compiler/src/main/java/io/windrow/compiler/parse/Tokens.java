package io.windrow.compiler.parse;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.grammar.SqlLexer;
import io.windrow.compiler.grammar.SqlParser;
import io.windrow.compiler.syntax.Name;
import io.windrow.compiler.syntax.ObjectName;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.Position;
import io.windrow.core.error.WindrowException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.antlr.v4.runtime.IntStream;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.misc.Interval;
import org.antlr.v4.runtime.misc.IntervalSet;

/** Positions, text and names of tokens. */
final class Tokens {
  private static final Map<String, Integer> TYPES = literalTypes();

  static final int OPENING = requireNonNull(TYPES.get("("));
  static final int CLOSING = requireNonNull(TYPES.get(")"));

  private Tokens() {}

  private static Map<String, Integer> literalTypes() {
    Map<String, Integer> types = new HashMap<>();
    for (int type = 1; type <= SqlLexer.VOCABULARY.getMaxTokenType(); type++) {
      String literal = SqlLexer.VOCABULARY.getLiteralName(type);
      if (literal != null) {
        types.put(literal.substring(1, literal.length() - 1), type);
      }
    }
    return types;
  }

  /** Whether a word is a keyword that can be a name only in backticks. */
  static boolean isReserved(String word) {
    Integer type = TYPES.get(word.toUpperCase(Locale.ROOT));
    IntervalSet names =
        SqlParser._ATN.nextTokens(SqlParser._ATN.ruleToStartState[SqlParser.RULE_name]);
    return type != null && Character.isLetter(word.charAt(0)) && !names.contains(type);
  }

  static Position position(Token token) {
    String source = token.getInputStream().getSourceName();
    return new Position(
        token.getLine(),
        token.getCharPositionInLine() + 1,
        source.equals(IntStream.UNKNOWN_SOURCE_NAME) ? null : source);
  }

  static Position position(ParserRuleContext context) {
    return position(context.getStart());
  }

  /** The text of a rule as it was written. */
  static String text(ParserRuleContext context) {
    Token start = context.getStart();
    return start
        .getInputStream()
        .getText(Interval.of(start.getStartIndex(), context.getStop().getStopIndex()));
  }

  static Name name(ParserRuleContext context) {
    String text = context.getStart().getText();
    boolean quoted = context.getStart().getType() == SqlLexer.QUOTED_IDENTIFIER;
    return new Name(
        quoted ? text.substring(1, text.length() - 1).replace("``", "`") : text, position(context));
  }

  static List<String> names(List<SqlParser.NameContext> contexts) {
    return contexts.stream().map(context -> name(context).text()).toList();
  }

  static List<Name> names(SqlParser.NamesContext context) {
    return context.name().stream().map(Tokens::name).toList();
  }

  static ObjectName objectName(SqlParser.ObjectNameContext context) {
    List<String> parts = names(context.name());
    return new ObjectName(
        parts.size() == 2 ? parts.get(0) : null, parts.get(parts.size() - 1), position(context));
  }

  static WindrowException error(Token token, String message) {
    return new WindrowException(ErrorCode.SYNTAX, position(token), message);
  }

  static WindrowException tooDeep(Token token) {
    return Limits.exceeded("the depth of nesting", Limits.NESTING_DEPTH).at(position(token));
  }
}
