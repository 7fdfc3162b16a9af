package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Window;
import io.windrow.compiler.syntax.Window.Attribute;
import io.windrow.core.error.Position;
import io.windrow.core.error.Warnings;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.execution.frame.Ahead;
import io.windrow.execution.frame.Frame;
import java.util.List;

/** Brings the ways to write a frame into the one form of {@link Frame}. */
final class Frames {
  private static final long DAY = 86_400_000;

  private Frames() {}

  /** {@code order} is the type of the window's ORDER BY. */
  static Frame of(Window.Definition window, Type order, Environment environment) {
    checkUnits(window, order, environment);
    if (window.follows()) {
      return Frame.of(ahead(window, environment));
    }
    boolean excludesTime = window.attributes().contains(Attribute.EXCLUDE_CURRENT_TIME);
    if (window.end().distance() == null) {
      throw Errors.invalid(window.end().position(), "a frame cannot end at UNBOUNDED PRECEDING");
    }
    long start = distance(window.start(), environment);
    long end = isAhead(window.end()) ? 0 : distance(window.end(), environment);
    if (start < end) {
      throw Errors.invalid(
          window.start().position(),
          "the frame starts after its end; write the farther bound first");
    }
    if (window.orderBy().isEmpty()
        && (excludesTime || (window.byTime() && (start != Frame.UNBOUNDED || end != 0)))) {
      throw Errors.invalid(window.position(), "a frame that depends on time needs ORDER BY");
    }
    start -= window.start().open() && start != Frame.UNBOUNDED ? 1 : 0;
    end += window.end().open() && end != Frame.UNBOUNDED ? 1 : 0;
    boolean current =
        end == 0 && start >= 0 && !window.attributes().contains(Attribute.EXCLUDE_CURRENT_ROW);
    long limit = maxSize(window, environment);
    limit -= current && limit != Frame.UNBOUNDED ? 1 : 0;
    long minAge = excludesTime ? 1 : 0;
    if (window.byTime()) {
      minAge = Math.max(minAge, end);
      if (order == ScalarType.DATE && !environment.zone().getRules().isFixedOffset()) {
        // A date is its midnight, and where clocks change, a day is not always 24 hours.
        minAge = minAge == 0 ? 0 : (minAge - 1) / DAY * DAY + DAY / 2;
        start =
            start < 0 || start > Frame.UNBOUNDED - DAY ? start : start / DAY * DAY + DAY / 2 - 1;
      }
      return start < minAge
          ? new Frame(0, Frame.UNBOUNDED, 0, 0, current)
          : new Frame(minAge, start, 0, limit, current);
    }
    long skip = Math.max(0, end - 1);
    long rows = start == Frame.UNBOUNDED ? start : Math.max(0, start - skip);
    return new Frame(minAge, Frame.UNBOUNDED, skip, Math.min(limit, rows), current);
  }

  private static Ahead ahead(Window.Definition window, Environment environment) {
    if (window.maxSize() != null
        || !window.attributes().isEmpty()
        || window.start().open()
        || window.end().open()) {
      throw Errors.invalid(
          window.position(),
          "a frame with FOLLOWING takes no OPEN, MAXSIZE, EXCLUDE or INSTANCE_NOT_IN_WINDOW; move its bounds, as in 1 FOLLOWING");
    }
    long first = (window.start().following() ? 1 : -1) * distance(window.start(), environment);
    long last = (window.end().following() ? 1 : -1) * distance(window.end(), environment);
    if (first > last || first == Frame.UNBOUNDED) {
      throw Errors.invalid(
          window.start().position(),
          "the frame starts after its end; write the earlier bound first");
    }
    if (window.byTime()
        && window.orderBy().isEmpty()
        && (first != -Frame.UNBOUNDED || last != Frame.UNBOUNDED)) {
      throw Errors.invalid(window.position(), "a frame that depends on time needs ORDER BY");
    }
    return new Ahead(window.byTime(), first, last);
  }

  private static void checkUnits(Window.Definition window, Type order, Environment environment) {
    Warnings warnings = environment.warnings();
    List<Window.Bound> bounds = List.of(window.start(), window.end());
    boolean hasInterval =
        bounds.stream().anyMatch(bound -> bound.distance() instanceof Expression.Interval);
    for (Window.Bound bound : bounds) {
      if (bound.distance() instanceof Expression.Interval
          && (order == ScalarType.INT || order == ScalarType.SMALLINT)
          && distance(bound, environment) > 0) {
        warnings.add(
            bound.position(),
            "an interval counts milliseconds, which an order value of type "
                + order
                + " hardly holds; write the distance as a plain number in its unit, or order by a timestamp");
      } else if (window.byTime()
          && bound.distance() instanceof Expression.Literal literal
          && literal.value() instanceof Number number
          && number.longValue() > 0) {
        if (order == ScalarType.DATE && number.longValue() < DAY) {
          warnings.add(
              bound.position(),
              "a range without a unit counts milliseconds, also on a date; for days, write "
                  + number
                  + "d");
        } else if (window.writtenAsRows() && hasInterval) {
          warnings.add(
              bound.position(),
              "beside an interval, "
                  + number
                  + " counts milliseconds and not rows; give it a unit, or use EXCLUDE CURRENT_ROW or MAXSIZE");
        }
      }
    }
    if (isAhead(window.end())) {
      warnings.add(
          window.end().position(),
          "a frame holds nothing after the current row, so this bound is CURRENT ROW; write that");
    }
    if (window.maxSize() instanceof Expression.Interval interval) {
      warnings.add(
          interval.position(),
          "MAXSIZE counts rows, and takes an interval for its number of milliseconds; put the time in the frame's start");
    }
  }

  /**
   * The frame of just the row that {@code lag} reads. The window's own bounds do not matter to it.
   */
  static Frame ofLag(Window.Definition window, long offset) {
    long minAge = window.attributes().contains(Attribute.EXCLUDE_CURRENT_TIME) ? 1 : 0;
    return new Frame(minAge, Frame.UNBOUNDED, offset - 1, 1, false);
  }

  /**
   * An end such as {@code -1 PRECEDING} lies after the current row, where a frame holds nothing.
   */
  private static boolean isAhead(Window.Bound end) {
    return end.distance() instanceof Expression.Literal literal
        && literal.value() instanceof Integer rows
        && rows < 0;
  }

  private static long distance(Window.Bound bound, Environment environment) {
    return bound.distance() == null
        ? Frame.UNBOUNDED
        : count(bound.distance(), "a frame's bound", environment);
  }

  /** As in OpenMLDB, MAXSIZE 0 sets no limit. */
  private static long maxSize(Window.Definition window, Environment environment) {
    long size = window.maxSize() == null ? 0 : count(window.maxSize(), "MAXSIZE", environment);
    return size == 0 ? Frame.UNBOUNDED : size;
  }

  private static long count(Expression expression, String what, Environment environment) {
    return count(
        ExpressionBinder.constant(environment, expression, what), what, expression.position());
  }

  static long count(Expr value, String what, Position position) {
    if (value instanceof Expr.Constant constant
        && ScalarType.isInteger(value.type())
        && constant.value() instanceof Number number
        && number.longValue() >= 0) {
      return number.longValue();
    }
    throw Errors.invalid(position, what + " must be a constant whole number that is not negative");
  }
}
