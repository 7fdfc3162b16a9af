package io.windrow.execution.frame;

import com.google.common.math.LongMath;
import io.windrow.core.timeline.RowCursor;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Which rows a window holds, in one form for every way to write it. Of the rows before the current
 * one, take those whose age is at least {@code minAge}; pass over the newest {@code skip}; keep at
 * most {@code limit}, and none older than {@code maxAge}. Then add the current row if it belongs.
 *
 * <p>A row's age is the current row's time less its own. Scans, sliding, buckets and replays find a
 * frame's rows through the methods here, and none of them reads the four bounds.
 *
 * @param ahead the bounds of a frame that reaches past its row, in the place of all others. Only a
 *     backfill has such frames
 */
public record Frame(
    long minAge,
    long maxAge,
    long skip,
    long limit,
    boolean withCurrentRow,
    @Nullable Ahead ahead) {
  public static final long UNBOUNDED = Long.MAX_VALUE;

  public Frame(long minAge, long maxAge, long skip, long limit, boolean withCurrentRow) {
    this(minAge, maxAge, skip, limit, withCurrentRow, null);
  }

  public static Frame of(Ahead ahead) {
    return new Frame(0, UNBOUNDED, 0, UNBOUNDED, false, ahead);
  }

  /** Every earlier row, with or without the current one. */
  public static Frame all(boolean withCurrentRow) {
    return new Frame(0, UNBOUNDED, 0, UNBOUNDED, withCurrentRow);
  }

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

  /** No row of the frame is before this. */
  public FramePlace start(long currentTime) {
    return FramePlace.before(oldestTime(currentTime));
  }

  /**
   * The earlier rows of the frame are before this. Of the tied rows of the current row's own
   * relation, which is the last input, only those that arrived earlier are.
   */
  public FramePlace end(Probe current, List<FrameInput> inputs) {
    long newest = newestTime(current.time());
    int last = inputs.size() - 1;
    return newest == current.time() && last >= 0 && inputs.get(last).isOwn()
        ? new FramePlace(newest, last, current.arrival())
        : FramePlace.after(newest);
  }

  /** Of so many rows between the start and the end, how many of the newest are passed over. */
  public long skipped(long rows) {
    return Math.min(skip, rows);
  }

  /** How many of those rows are in the frame. They come directly before the skipped ones. */
  public long held(long rows) {
    return Math.min(limit, rows - skipped(rows));
  }

  /** How many rows back from its end the frame can reach, or {@link #UNBOUNDED}. */
  public long depth() {
    return limit == 0 ? 0 : LongMath.saturatedAdd(skip, limit);
  }

  /** Whether it holds every row between its start and its end, so that nobody has to count. */
  public boolean holdsAll() {
    return skip == 0 && limit == UNBOUNDED;
  }

  /** Whether the row just before the current one is in reach, whatever its time. */
  public boolean endsAtPreviousRow() {
    return minAge == 0 && skip == 0;
  }

  /** Whether no row ever leaves the frame. */
  public boolean onlyGrows() {
    return ahead != null ? ahead.first() == -UNBOUNDED : maxAge == UNBOUNDED && limit == UNBOUNDED;
  }

  @Override
  public String toString() {
    if (ahead != null) {
      return ahead.toString();
    }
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
