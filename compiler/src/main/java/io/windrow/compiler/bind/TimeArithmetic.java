package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Linear;
import io.windrow.compiler.syntax.Expression;
import io.windrow.core.error.Position;
import io.windrow.core.type.ScalarType;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Function;

/** Adds intervals to times. An interval without months is its number of milliseconds. */
final class TimeArithmetic {
  private static final Expr DAY = new Expr.Constant(86_400_000L, ScalarType.BIGINT);

  private TimeArithmetic() {}

  static Expr millis(Expression.Interval interval) {
    if (interval.months() != 0) {
      throw Errors.invalid(
          interval.position(),
          "months differ in length, so they can only be added to a time; write days, as in INTERVAL 30 DAY, or months_later(time, n)");
    }
    return new Expr.Constant(interval.millis(), ScalarType.BIGINT);
  }

  static boolean movesTime(Expression.Call call) {
    List<Expression> operands = call.arguments();
    return operands.size() == 2
        && ((call.name().equals("+") && operands.stream().anyMatch(TimeArithmetic::isInterval))
            || (call.name().equals("-") && isInterval(operands.get(1))));
  }

  private static boolean isInterval(Expression expression) {
    return expression instanceof Expression.Interval
        || (expression instanceof Expression.Call call
            && call.name().equals("*")
            && call.arguments().stream().anyMatch(Expression.Interval.class::isInstance));
  }

  /**
   * A date that is moved becomes a timestamp. Its days are those of the calendar, also where clocks
   * change.
   */
  static Expr moved(
      Expression.Call call, Function<Expression, Expr> binder, Calls calls, ZoneId zone) {
    Position position = call.position();
    int at = isInterval(call.arguments().get(1)) ? 1 : 0;
    Expr time = binder.apply(call.arguments().get(1 - at));
    boolean isDate = time.type() == ScalarType.DATE;
    time = isDate ? calls.cast(time, ScalarType.TIMESTAMP, position) : time;
    Expression distance = call.arguments().get(at);
    if (distance instanceof Expression.Interval interval && interval.months() != 0) {
      time =
          calls.scalar(
              "months_later",
              position,
              time,
              new Expr.Constant(
                  (call.name().equals("-") ? -1L : 1L) * interval.months(), ScalarType.BIGINT));
      distance = new Expression.Interval(interval.millis(), position);
    }
    Expr by = binder.apply(distance);
    if (isDate && !zone.getRules().isFixedOffset()) {
      Expr days = calls.scalar("div", position, by, DAY);
      time =
          calls.cast(
              calls.scalar(
                  "days_later",
                  position,
                  Linear.bare(time),
                  call.name().equals("-") ? calls.scalar("-", position, days) : days),
              ScalarType.TIMESTAMP,
              position);
      by = calls.scalar("%", position, by, DAY);
    }
    return calls.scalar(call.name(), at == 1 ? List.of(time, by) : List.of(by, time), position);
  }
}
