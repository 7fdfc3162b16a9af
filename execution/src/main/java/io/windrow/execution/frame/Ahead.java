package io.windrow.execution.frame;

import com.google.common.math.LongMath;
import com.google.common.primitives.Longs;
import io.windrow.core.timeline.RowCursor;

/**
 * A frame that reaches past its row: from one distance to another, both included. Earlier is
 * negative, and {@link Frame#UNBOUNDED} is no bound.
 *
 * @param byTime whether the distances are differences of order values rather than counts of rows
 */
public record Ahead(boolean byTime, long first, long last) {
  /** The earliest time that a row of the frame can have. It is never the NULL time. */
  long oldestTime(long currentTime) {
    return !byTime || first == -Frame.UNBOUNDED
        ? RowCursor.NULL_TIME + 1
        : Math.max(RowCursor.NULL_TIME + 1, LongMath.saturatedAdd(currentTime, first));
  }

  long newestTime(long currentTime) {
    return !byTime || last == Frame.UNBOUNDED
        ? Long.MAX_VALUE
        : LongMath.saturatedAdd(currentTime, last);
  }

  /**
   * Where the frame of a row starts, among the rows from {@code from} up to {@code to} that have
   * the right times.
   */
  int start(int row, int from, int to) {
    return byTime
        ? from
        : (int) Longs.constrainToRange(LongMath.saturatedAdd(row, first), from, to);
  }

  int end(int row, int from, int to) {
    return byTime
        ? to
        : (int) Longs.constrainToRange(LongMath.saturatedAdd(row + 1L, last), from, to);
  }

  @Override
  public String toString() {
    return (byTime ? "times" : "rows") + " from " + distance(first) + " to " + distance(last);
  }

  private String distance(long distance) {
    long size = Math.abs(distance);
    return (size == Frame.UNBOUNDED ? "any" : byTime ? Frame.age(size) : Long.toString(size))
        + (distance < 0 ? " before" : " after");
  }
}
