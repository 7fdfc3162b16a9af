package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.syntax.Expression;
import io.windrow.core.function.scalar.Conversions;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.core.type.ValueText;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Compares text with other types. A literal or a parameter is read as the other type. Any other
 * text, and what cannot be read so, is compared with the other value's text, as in OpenMLDB; that
 * draws a warning.
 */
final class ComparedText {
  /** The functions that compare their first argument with their second, or with its elements. */
  static final Set<String> FUNCTIONS =
      Set.of(
          "=",
          "!=",
          "<",
          "<=",
          ">",
          ">=",
          "nullif",
          "maximum",
          "minimum",
          "array_contains",
          "isin");

  private ComparedText() {}

  /** The values of the operands, of which the first is compared with each of the others. */
  static List<Expr> align(List<Expression> written, List<Expr> bound, Environment environment) {
    List<Expr> values = new ArrayList<>(bound);
    for (int i = 1; i < values.size(); i++) {
      read(written, values, 0, i, environment);
      read(written, values, i, 0, environment);
    }
    return values;
  }

  private static void read(
      List<Expression> written, List<Expr> values, int at, int other, Environment environment) {
    Expr value = values.get(at);
    if (compared(value) != ScalarType.STRING
        || !(compared(values.get(other)) instanceof ScalarType type)
        || type == ScalarType.STRING
        || type == ScalarType.NULL) {
      return;
    }
    Expression source = written.get(at);
    String cause = "text is compared with a value of type " + type;
    String fix = "CAST one of them";
    if ((source instanceof Expression.Literal || source instanceof Expression.Parameter)
        && value instanceof Expr.Constant constant) {
      String text = (String) constant.value();
      Object read = text == null ? null : parse(text, type, environment.zone());
      if (text == null || read != null) {
        values.set(at, new Expr.Constant(read, type));
        return;
      }
      cause = Errors.shown(text) + " is no " + type;
      if (ScalarType.isInteger(type)
          && parse(text, ScalarType.TIMESTAMP, environment.zone()) != null) {
        fix =
            "write unix_timestamp("
                + SqlText.string(text)
                + ") if the number is seconds, or timestamp("
                + SqlText.string(text)
                + ") if it is milliseconds";
      }
    }
    environment
        .warnings()
        .add(
            source.position(),
            cause + ", so the two are compared as text, in which '9' is above '10'; " + fix);
  }

  private static Type compared(Expr value) {
    return value.type() instanceof ArrayType array ? array.element() : value.type();
  }

  private static @Nullable Object parse(String text, ScalarType type, ZoneId zone) {
    return switch (type) {
      case BOOL -> Conversions.toBool(text);
      case SMALLINT -> Conversions.toSmallint(text);
      case INT -> Conversions.toInt(text);
      case BIGINT -> Conversions.toBigint(text);
      case FLOAT -> Conversions.toFloat(text);
      case DOUBLE -> Conversions.toDouble(text);
      case DATE -> ValueText.parseDate(text);
      case TIMESTAMP -> ValueText.parseTimestamp(text, zone);
      case STRING, NULL -> text;
    };
  }
}
