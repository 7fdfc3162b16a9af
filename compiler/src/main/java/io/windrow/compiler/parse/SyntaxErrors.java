package io.windrow.compiler.parse;

import io.windrow.compiler.grammar.SqlLexer;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Suggestions;
import io.windrow.core.error.WindrowException;
import java.util.List;
import java.util.Locale;
import org.antlr.v4.runtime.NoViableAltException;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.atn.ATNConfig;
import org.antlr.v4.runtime.misc.IntervalSet;

/** Words ANTLR's failures for the author of the SQL. */
final class SyntaxErrors {
  private static final int MOST_ALTERNATIVES = 12;
  private static final int MOST_SHOWN_CHARS = 40;

  private SyntaxErrors() {}

  static WindrowException describe(RecognitionException failure, List<Token> tokens) {
    Token token = failure.getOffendingToken();
    return new WindrowException(
        ErrorCode.SYNTAX,
        Tokens.position(token),
        message(token, expected(failure)) + OtherDialects.near(tokens, token));
  }

  private static IntervalSet expected(RecognitionException failure) {
    if (failure instanceof NoViableAltException stuck
        && stuck.getDeadEndConfigs() != null
        && stuck.getStartToken().getTokenIndex() != stuck.getOffendingToken().getTokenIndex()) {
      // Prediction read ahead, so what it expected at its start says nothing about this token.
      IntervalSet expected = new IntervalSet();
      for (ATNConfig path : stuck.getDeadEndConfigs()) {
        expected.addAll(path.state.atn.nextTokens(path.state));
      }
      expected.remove(Token.EPSILON);
      return expected;
    }
    return failure.getExpectedTokens();
  }

  static boolean isUnclosed(Token token) {
    return token.getType() == SqlLexer.UNCLOSED_COMMENT
        || (token.getType() == SqlLexer.UNKNOWN && "'\"`".contains(token.getText()));
  }

  private static String message(Token token, IntervalSet expected) {
    String text = token.getText();
    if (isUnclosed(token)) {
      return text.equals("/*")
          ? "this comment is never closed with */"
          : "this quote is never closed with " + text;
    }
    String shown =
        text.length() > MOST_SHOWN_CHARS ? text.substring(0, MOST_SHOWN_CHARS) + "..." : text;
    String found =
        token.getType() == Token.EOF
            ? "unexpected end of the statement"
            : "unexpected \"" + shown + "\"";
    if (expected.contains(SqlLexer.IDENTIFIER)) {
      boolean reserved = token.getType() != Token.EOF && Tokens.isReserved(text);
      return found
          + (expected.contains(SqlLexer.CASE) ? "; expected an expression" : "; expected a name")
          + (reserved ? " (to use this reserved word as a name, write `" + text + "`)" : "");
    }
    List<String> words = expected.toList().stream().map(SyntaxErrors::word).toList();
    String suggestion =
        token.getType() == SqlLexer.IDENTIFIER ? Suggestions.didYouMean(text, words) : "";
    if (!suggestion.isEmpty() || words.isEmpty() || words.size() > MOST_ALTERNATIVES) {
      return found + suggestion;
    }
    return found + "; expected " + String.join(" or ", words);
  }

  private static String word(int tokenType) {
    if (tokenType == Token.EOF) {
      return "the end of the statement";
    }
    String literal = SqlLexer.VOCABULARY.getLiteralName(tokenType);
    String symbol = SqlLexer.VOCABULARY.getSymbolicName(tokenType);
    if (literal == null) {
      return (tokenType == SqlLexer.INTEGER ? "an " : "a ") + symbol.toLowerCase(Locale.ROOT);
    }
    return symbol == null ? literal.replace('\'', '"') : symbol;
  }
}
