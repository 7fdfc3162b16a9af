package io.windrow.compiler.bound;

import com.google.common.base.Ascii;
import io.windrow.core.type.ScalarType;
import java.util.Optional;

/**
 * A time that the calendar makes of another: it lies from {@code least} to {@code most}
 * milliseconds after that.
 */
public record CalendarShift(Expr time, long least, long most) {
  private static final long HOUR = 3_600_000;
  private static final long DAY = 24 * HOUR;

  /** No change of the clocks moves a time by more. */
  private static final long SLACK = DAY;

  public static Optional<CalendarShift> of(Expr value) {
    if (!(value instanceof Expr.Call call) || call.children().size() != 2) {
      return Optional.empty();
    }
    Expr first = call.children().get(0);
    Expr second = call.children().get(1);
    String name = call.function().name();
    if (name.equals("date_trunc")
        && first instanceof Expr.Constant part
        && part.value() instanceof String unit) {
      return longest(Ascii.toLowerCase(unit))
          .map(length -> new CalendarShift(Linear.bare(second), -length, 0));
    }
    if (!(second instanceof Expr.Constant constant
        && constant.value() instanceof Long count
        && Math.abs((double) count) < 1e6)) {
      return Optional.empty();
    }
    Expr time = Linear.bare(first);
    if (name.equals("months_later")) {
      return Optional.of(
          new CalendarShift(
              time,
              Math.min(28 * count, 31 * count) * DAY - SLACK,
              Math.max(28 * count, 31 * count) * DAY + SLACK));
    }
    return name.equals("days_later")
            && first.equals(time)
            && !Linear.isCast(time, ScalarType.TIMESTAMP, ScalarType.DATE)
        ? Optional.of(
            new CalendarShift(
                time,
                count * DAY - SLACK,
                count < 0 ? Math.min(0, count * DAY + SLACK) : count * DAY + SLACK))
        : Optional.empty();
  }

  private static Optional<Long> longest(String unit) {
    return Optional.ofNullable(
        switch (unit) {
          case "second", "minute", "hour" -> 2 * HOUR;
          case "day" -> DAY + SLACK;
          case "week" -> 7 * DAY + SLACK;
          case "month" -> 31 * DAY + SLACK;
          case "quarter", "year" -> 366 * DAY + SLACK;
          default -> null;
        });
  }
}
