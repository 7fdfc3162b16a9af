package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Window;
import io.windrow.compiler.syntax.Window.Attribute;
import io.windrow.core.error.Position;
import io.windrow.core.type.ScalarType;
import io.windrow.execution.frame.Frame;

/** Brings the ways to write a frame into the one form of {@link Frame}. */
final class Frames {
  private Frames() {}

  static Frame of(Window.Definition window, Environment environment) {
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
    if (window.orderBy() == null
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
      return start < minAge
          ? new Frame(0, Frame.UNBOUNDED, 0, 0, current)
          : new Frame(minAge, start, 0, limit, current);
    }
    long skip = Math.max(0, end - 1);
    long rows = start == Frame.UNBOUNDED ? start : Math.max(0, start - skip);
    return new Frame(minAge, Frame.UNBOUNDED, skip, Math.min(limit, rows), current);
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
