package io.windrow.compiler.parse;

import io.windrow.compiler.grammar.SqlLexer;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Expression.Literal;
import io.windrow.core.error.Position;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.HexFormat;
import java.util.Locale;
import org.antlr.v4.runtime.Token;

/** The values of literal tokens. */
final class Literals {
  private Literals() {}

  /** A minus sign is read with its number, or the least BIGINT could not be written. */
  static Expression of(Token token, boolean negated, Position position) {
    String text = digits(token);
    String signed = negated ? "-" + text : text;
    return switch (token.getType()) {
      case SqlLexer.NULL -> new Literal(null, ScalarType.NULL, position);
      case SqlLexer.TRUE, SqlLexer.FALSE ->
          new Literal(token.getType() == SqlLexer.TRUE, ScalarType.BOOL, position);
      case SqlLexer.INTEGER -> {
        long value = integer(token, text, negated);
        yield value == (int) value
            ? new Literal((int) value, ScalarType.INT, position)
            : new Literal(value, ScalarType.BIGINT, position);
      }
      case SqlLexer.LONG ->
          new Literal(
              integer(token, text.substring(0, text.length() - 1), negated),
              ScalarType.BIGINT,
              position);
      case SqlLexer.DECIMAL -> finite(token, Double.valueOf(signed), ScalarType.DOUBLE, position);
      case SqlLexer.FLOAT -> finite(token, Float.valueOf(signed), ScalarType.FLOAT, position);
      case SqlLexer.DURATION -> new Expression.Interval(millis(token), position);
      default -> new Literal(string(token), ScalarType.STRING, text.startsWith("\""), position);
    };
  }

  /** The text of a number without the underscores that group its digits. */
  private static String digits(Token token) {
    return token.getText().replace("_", "");
  }

  static boolean isNumber(Token token) {
    int type = token.getType();
    return type == SqlLexer.INTEGER
        || type == SqlLexer.LONG
        || type == SqlLexer.DECIMAL
        || type == SqlLexer.FLOAT;
  }

  static long integer(Token token) {
    return integer(token, digits(token), false);
  }

  private static long integer(Token token, String digits, boolean negated) {
    boolean hex = digits.regionMatches(true, 0, "0x", 0, 2);
    try {
      return Long.parseLong((negated ? "-" : "") + digits.substring(hex ? 2 : 0), hex ? 16 : 10);
    } catch (NumberFormatException e) {
      throw outOfRange(token, ScalarType.BIGINT);
    }
  }

  private static Literal finite(Token token, Number value, ScalarType type, Position position) {
    if (Double.isInfinite(value.doubleValue())) {
      throw outOfRange(token, type);
    }
    return new Literal(value, type, position);
  }

  private static long millis(Token token) {
    String text = digits(token).toLowerCase(Locale.ROOT);
    String unit = text.replaceFirst("[0-9]+", "");
    long unitMillis =
        switch (unit) {
          case "ms" -> 1;
          case "s" -> 1_000;
          case "m", "min" -> 60_000;
          case "h" -> 3_600_000;
          default -> 86_400_000;
        };
    long count = integer(token, text.substring(0, text.length() - unit.length()), false);
    if (count > Long.MAX_VALUE / unitMillis) {
      throw outOfRange(token, ScalarType.BIGINT);
    }
    return count * unitMillis;
  }

  private static WindrowException outOfRange(Token token, Type type) {
    return Tokens.error(token, "this number is out of the range of " + type);
  }

  /**
   * An unknown escape keeps its backslash, so that {@code '\d'} and {@code '\%'} mean what they
   * show.
   */
  static String string(Token token) {
    String text = token.getText();
    char quote = text.charAt(text.length() - 1);
    int end = text.length() - 1;
    if (text.charAt(0) != quote) {
      return text.substring(2, end);
    }
    StringBuilder value = new StringBuilder(end);
    for (int i = 1; i < end; i++) {
      char c = text.charAt(i);
      if (c == quote) {
        value.append(text.charAt(++i));
      } else if (c != '\\') {
        value.append(c);
      } else {
        i = unescape(text, i + 1, value);
      }
    }
    return value.toString();
  }

  /**
   * Appends the escape whose letter is at {@code at}, and returns the index of its last character.
   */
  private static int unescape(String text, int at, StringBuilder value) {
    char letter = text.charAt(at);
    int simple = "ntrbf0\\'\"`".indexOf(letter);
    int digits = letter == 'x' ? 2 : letter == 'u' ? 4 : 0;
    if (simple >= 0) {
      value.append("\n\t\r\b\f\0\\'\"`".charAt(simple));
    } else if (digits > 0
        && at + digits < text.length()
        && text.substring(at + 1, at + 1 + digits).chars().allMatch(HexFormat::isHexDigit)) {
      value.append((char) HexFormat.fromHexDigits(text, at + 1, at + 1 + digits));
      return at + digits;
    } else {
      value.append('\\').append(letter);
    }
    return at;
  }
}
