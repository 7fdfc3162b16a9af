package io.windrow.compiler.hazard;

import io.windrow.compiler.bound.CalendarShift;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Linear;
import io.windrow.compiler.hazard.EventTimes.EventTime;
import io.windrow.compiler.shape.RowPath;
import io.windrow.compiler.shape.Side;
import io.windrow.core.catalog.Table;
import io.windrow.core.type.ScalarType;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What is known of the times in the rows of one path, as distances from the request's. */
final class RowTimes {
  private final RowPath path;
  private final Table table;
  private final @Nullable EventTime eventTime;
  private final Span happened;
  private final Map<Expr.Symbol, Span> joined = new HashMap<>();

  /** A value of a row as its event time, or the start of that day, plus a constant. */
  record Clock(boolean isDay, long offset) {}

  /** {@code happened} is when the source's row happened. */
  RowTimes(RowPath path, Table table, @Nullable EventTime eventTime, Span happened) {
    this.path = path;
    this.table = table;
    this.eventTime = eventTime;
    this.happened = happened;
  }

  /** The same rows, now that it is known when they happened. */
  RowTimes at(Span when) {
    return new RowTimes(path, table, eventTime, when);
  }

  RowPath path() {
    return path;
  }

  Table table() {
    return table;
  }

  @Nullable EventTime eventTime() {
    return eventTime;
  }

  Span happened() {
    return happened;
  }

  /** Notes the span of a symbol that a join or a computation adds. */
  void define(Expr.Symbol symbol, Span span) {
    joined.put(symbol, span);
  }

  /** Empty if the value is not the source's event time in one of the known forms. */
  Optional<Clock> clock(Expr value) {
    Optional<Linear> sum = path.trace(value).map(Linear::of);
    Expr term = sum.flatMap(Linear::single).orElse(null);
    if (term == null || eventTime == null) {
      return Optional.empty();
    }
    long offset = Span.clamp(sum.get().constant());
    if (ExprText.of(term).equals(eventTime.text())) {
      return Optional.of(new Clock(eventTime.isDay(), offset));
    }
    return Linear.isCast(term, ScalarType.TIMESTAMP, ScalarType.DATE)
            && ExprText.of(Linear.bare(term.children().get(0))).equals(eventTime.text())
        ? Optional.of(new Clock(true, offset))
        : Optional.empty();
  }

  /** Whether rows in the order of the value are in the order in which they happened. */
  boolean isInEventOrder(Expr value) {
    EventTime time = eventTime;
    return time != null
        && (clock(value).filter(clock -> clock.isDay() == time.isDay()).isPresent()
            || (time.type() == ScalarType.BIGINT
                && path.trace(value)
                    .map(Linear::bare)
                    .map(ExprText::of)
                    .equals(Optional.of(time.column()))));
  }

  Span span(Expr value) {
    Clock clock = clock(value).orElse(null);
    if (clock != null) {
      return happened.shifted(clock.isDay() ? -Span.DAY : 0, 0).shifted(clock.offset());
    }
    Linear sum = Linear.of(value);
    Expr term = sum.single().orElse(Side.NO_TIME);
    Span span =
        term instanceof Expr.Symbol symbol
            ? joined.getOrDefault(symbol, Span.UNKNOWN)
            : Linear.isCast(term, ScalarType.TIMESTAMP, ScalarType.DATE)
                ? span(term.children().get(0)).shifted(-Span.DAY, 0)
                : CalendarShift.of(term)
                    .map(shift -> span(shift.time()).shifted(shift.least(), shift.most()))
                    .orElse(Span.UNKNOWN);
    return span.shifted(sum.constant());
  }

  /**
   * When a row happened at the latest whose clock is at most {@code gap} after this value of ours.
   */
  long newest(Expr value, long gap, Clock clock) {
    long room = gap - clock.offset();
    if (clock.isDay()) {
      // The row may be from the day's last moment. Two days differ by whole days.
      boolean bothDays = Linear.bare(path.trace(value).orElse(value)).type() == ScalarType.DATE;
      room = (bothDays ? Math.floorDiv(room, Span.DAY) * Span.DAY : room) + Span.DAY - 1;
    }
    return span(value).shifted(room).newest();
  }

  /** When one happened at the earliest whose clock is at least that. */
  long oldest(Expr value, long gap, Clock clock) {
    return span(value).shifted(gap).shifted(-clock.offset()).oldest();
  }
}
