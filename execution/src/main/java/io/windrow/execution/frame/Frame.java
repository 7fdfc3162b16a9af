package io.windrow.execution.frame;

import io.windrow.core.timeline.RowCursor;
import java.util.StringJoiner;

/**
 * Which rows a window holds, in one form for every way to write it. Of the rows before the current
 * one, take those whose age is at least {@code minAge}; pass over the newest {@code skip}; keep at
 * most {@code limit}, and none older than {@code maxAge}. Then add the current row if it belongs.
 *
 * <p>A row's age is the current row's time less its own.
 */
public record Frame(long minAge, long maxAge, long skip, long limit, boolean withCurrentRow) {
  public static final long UNBOUNDED = Long.MAX_VALUE;

  /** The latest time that an earlier row of the frame can have. */
  public long newestTime(long currentTime) {
    long time = currentTime - minAge;
    return time > currentTime ? RowCursor.NULL_TIME : time;
  }

  /** The earliest time that a row of the frame can have. It is never the NULL time. */
  public long oldestTime(long currentTime) {
    long time = currentTime - maxAge;
    return maxAge == UNBOUNDED || time > currentTime || time == RowCursor.NULL_TIME
        ? RowCursor.NULL_TIME + 1
        : time;
  }

  /** Whether no row ever leaves the frame. */
  public boolean onlyGrows() {
    return maxAge == UNBOUNDED && limit == UNBOUNDED;
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ");
    text.add(
        limit == UNBOUNDED
            ? "all earlier rows"
            : limit + (limit == 1 ? " earlier row" : " earlier rows"));
    if (minAge > 0 || maxAge != UNBOUNDED) {
      text.add(
          maxAge == UNBOUNDED
              ? "aged at least " + age(minAge)
              : "aged " + age(minAge) + " to " + age(maxAge));
    }
    if (skip > 0) {
      text.add("after the newest " + skip);
    }
    return text + (withCurrentRow ? ", and the current row" : "");
  }

  /** An age as the interval literal with the largest unit, or as a plain number. */
  public static String age(long millis) {
    long[] units = {86_400_000, 3_600_000, 60_000, 1_000};
    for (int i = 0; i < units.length; i++) {
      if (millis > 0 && millis % units[i] == 0) {
        return millis / units[i] + "dhms".substring(i, i + 1);
      }
    }
    return Long.toString(millis);
  }
}
