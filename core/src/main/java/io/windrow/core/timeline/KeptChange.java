package io.windrow.core.timeline;

import io.windrow.core.row.RowLayout;
import java.util.Arrays;
import java.util.Comparator;

/**
 * One entry of a table's history. It is one of these:
 *
 * <ul>
 *   <li>a row that was written, with its arrival as the stamp;
 *   <li>the deletion of a primary key, whose row has that key alone, with a stamp of its own;
 *   <li>the deletion of the row with this stamp, in a table without a primary key. It has no row;
 *   <li>the deletion of all rows that arrived before some stamp. It has no row, and that stamp
 *       negated, so that a reader meets it before those rows.
 * </ul>
 *
 * @param deletedAt the moment of a deletion, and otherwise {@link #NEVER}
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record KeptChange(long stamp, long deletedAt, byte[] row) {
  public static final long NEVER = Long.MAX_VALUE;

  /** Two entries that tie in it are copies of one. */
  public static final Comparator<KeptChange> ORDER =
      Comparator.comparingLong(KeptChange::stamp)
          .thenComparingInt(change -> change.hasRow() ? 0 : 1);

  public static KeptChange written(long arrival, byte[] data, int at) {
    return new KeptChange(
        arrival, NEVER, Arrays.copyOfRange(data, at, at + RowLayout.size(data, at)));
  }

  public static KeptChange deleted(long arrival, long moment) {
    return new KeptChange(arrival, moment, new byte[0]);
  }

  public static KeptChange truncated(long before, long moment) {
    return deleted(-before, moment);
  }

  public boolean hasRow() {
    return row.length > 0;
  }

  public boolean deletesKey() {
    return hasRow() && deletedAt != NEVER;
  }
}
