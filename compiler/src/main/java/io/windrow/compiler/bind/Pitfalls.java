package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.syntax.Expression;
import io.windrow.core.error.Position;
import io.windrow.core.error.Warnings;
import io.windrow.core.function.scalar.Dates;
import io.windrow.core.function.scalar.Patterns;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.ValueText;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Warns of expressions that have a meaning, but hardly the one that their author had in mind. */
final class Pitfalls {
  /** An int times this overflows from 2,148 on. */
  private static final long LARGE_FACTOR = 1_000_000;

  private static final Pattern FOREIGN_FIELD =
      Pattern.compile("(?<![%A-Za-z])(yyyy|YYYY|MM|dd|DD|HH|mm|ss)(?![A-Za-z])");

  private final Warnings warnings;

  Pitfalls(Warnings warnings) {
    this.warnings = warnings;
  }

  void call(Expression.Call call, List<Expr> arguments, Expr result) {
    Position position = call.position();
    switch (call.name()) {
      case "=", "!=", "<", "<=", ">", ">=" -> {
        if (call.arguments().stream().anyMatch(Pitfalls::isNull)) {
          warnings.add(
              position, "a comparison with NULL is never true; write IS NULL or IS NOT NULL");
        }
        if (call.name().endsWith("=")) {
          inexact(arguments.get(0), arguments.get(1), position);
          inexact(arguments.get(1), arguments.get(0), position);
        }
      }
      case "not" -> {
        if (call.arguments().get(0) instanceof Expression.In in
            && in.candidates().stream().anyMatch(Pitfalls::isNull)) {
          warnings.add(position, "NOT IN is never true with a NULL in its list; leave that out");
        }
      }
      case "regexp_like" -> {
        if (arguments.get(1) instanceof Expr.Constant constant
            && constant.value() instanceof String pattern
            && Patterns.regexpLike("", pattern) == null) {
          warnings.add(
              position,
              Errors.shown(pattern)
                  + " is no pattern of RE2, so the result is NULL for every row; correct it");
        }
      }
      case "-" -> {
        if (call.arguments().size() == 2
            && isNumber(call.arguments().get(1), 1, 31)
            && call.arguments().get(0) instanceof Expression.Call first
            && first.name().equals("-")
            && first.arguments().size() == 2
            && isNumber(first.arguments().get(0), 1900, 2200)
            && isNumber(first.arguments().get(1), 1, 12)) {
          warnings.add(
              first.arguments().get(0).position(),
              "this is a subtraction; a date needs quotes, as in '2025-03-01'");
        }
      }
      case "^" -> {
        if (isNumber(call.arguments().get(1), 2, 3)) {
          warnings.add(position, "^ is the bitwise exclusive or; the power is pow(x, n)");
        }
      }
      case "*" -> {
        if (result instanceof Expr.Call
            && result.type() == ScalarType.INT
            && factor(result) >= LARGE_FACTOR) {
          warnings.add(
              position,
              "this product is an int, and wraps above 2,147,483,647; write the number as a bigint, as in 1000L, or as an interval");
        }
      }
      case "date_format" -> {
        if (arguments.get(1) instanceof Expr.Constant constant
            && constant.value() instanceof String format) {
          dateFormat(format, position);
        }
      }
      default -> {}
    }
  }

  private static boolean isNull(Expression expression) {
    return expression instanceof Expression.Literal literal && literal.value() == null;
  }

  /** The values after WHEN in a CASE that has a subject. */
  void alternatives(List<Expression> values) {
    values.stream()
        .filter(Pitfalls::isNull)
        .forEach(
            value ->
                warnings.add(
                    value.position(), "WHEN NULL is never taken; write CASE WHEN ... IS NULL"));
  }

  /** A float that holds 0.1 is not equal to the double 0.1. */
  private void inexact(Expr value, Expr other, Position position) {
    if (value.type() == ScalarType.FLOAT
        && other instanceof Expr.Constant constant
        && constant.value() instanceof Double wide
        && wide.floatValue() != wide
        && !wide.isNaN()) {
      warnings.add(
          position,
          "no float is equal to the double "
              + ValueText.ofDouble(wide)
              + "; write "
              + ValueText.ofDouble(wide)
              + "f");
    }
  }

  /** The first operand is compared with each of the others. */
  void compared(List<Expression> written, List<Expr> values) {
    boolean hasTime = values.stream().anyMatch(value -> value.type() == ScalarType.TIMESTAMP);
    for (Expression operand : hasTime ? written : List.<Expression>of()) {
      if (isNumber(operand, 19_000_101, 22_001_231)
          || isNumber(operand, 1_000_000_000, Integer.MAX_VALUE)) {
        warnings.add(
            operand.position(),
            "beside a timestamp a number is epoch milliseconds, and this one is in 1970; write the time in quotes, as in '2025-03-01', or the number with L");
      }
    }
  }

  private static boolean isNumber(Expression expression, int least, int most) {
    return expression instanceof Expression.Literal literal
        && literal.value() instanceof Integer value
        && least <= value
        && value <= most;
  }

  /** The product of the constants among the factors. */
  private static double factor(Expr product) {
    if (product instanceof Expr.Call call && call.function().name().equals("*")) {
      return factor(call.children().get(0)) * factor(call.children().get(1));
    }
    return product instanceof Expr.Constant constant && constant.value() instanceof Number number
        ? Math.abs(number.doubleValue())
        : 1;
  }

  private void dateFormat(String format, Position position) {
    String fix = "; date_format takes the conversions of strftime, as in '%Y-%m-%d %H:%M:%S'";
    if (!format.contains("%")) {
      warnings.add(
          position,
          "the pattern "
              + Errors.shown(format)
              + " has no %, so it is the result for every time"
              + fix);
    }
    Matcher foreign = FOREIGN_FIELD.matcher(format);
    if (format.contains("%") && foreign.find()) {
      warnings.add(position, Errors.shown(foreign.group()) + " is copied as it is" + fix);
    }
    Dates.unknownConversion(format)
        .ifPresent(
            unknown -> warnings.add(position, Errors.shown(unknown) + " is copied as it is" + fix));
  }

  /** A value that a cast cannot keep. */
  void cast(Expr value, Expr result, Position position) {
    if (value.type() == ScalarType.DATE && ScalarType.isNumeric(result.type())) {
      warnings.add(
          position,
          "a date is no number, so this is always NULL; use datediff, or cast it to a timestamp first");
    }

    if (value instanceof Expr.Constant from
        && from.value() != null
        && result instanceof Expr.Constant to) {
      if (from.value() instanceof String text && to.value() == null) {
        warnings.add(
            position,
            Errors.shown(text)
                + " is no "
                + to.type()
                + ", so it becomes NULL; correct it, or write NULL");
      } else if (ScalarType.isNumeric(from.type())
          && ScalarType.isInteger(to.type())
          && to.value() instanceof Number cut
          && cut.longValue() != ((Number) from.value()).longValue()) {
        warnings.add(
            position,
            from.value()
                + " does not fit "
                + to.type()
                + ", and becomes "
                + cut
                + "; use a wider type");
      }
    }
  }

  /** As in {@code k = 'a' OR 'b'}. */
  void condition(Expr value, Position position) {
    if (value instanceof Expr.Constant constant && constant.value() instanceof String text) {
      warnings.add(
          position,
          Errors.shown(text)
              + " stands as a condition of its own, which is "
              + !text.isEmpty()
              + " for every row; compare it with something");
    }
  }

  /** {@code clause} is PARTITION BY, ORDER BY or GROUP BY. */
  void key(Expr value, String clause, Position position) {
    if (value instanceof Expr.Constant) {
      warnings.add(
          position,
          clause
              + " a constant treats all rows alike; name a column, without quotes or in backticks");
    }
  }
}
