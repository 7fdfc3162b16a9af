package io.windrow.storage.table;

import com.google.common.collect.Comparators;
import io.windrow.core.timeline.Expiry;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** A key's rows on disk, as they were when it was opened. */
public final class DiskCursor implements RowCursor {
  private final Range range;
  private final LongPredicate isHidden;
  private final byte[] sought;
  private final byte[] current;
  private Place first = Place.FIRST;
  private long time;
  private long arrival;
  private byte @Nullable [] row;

  /**
   * Takes the range, and any row key of its key. It passes over the rows whose arrivals are hidden.
   */
  DiskCursor(Range range, byte[] rowKey, LongPredicate isHidden) {
    this.range = range;
    this.isHidden = isHidden;
    sought = rowKey.clone();
    current = rowKey.clone();
  }

  /** Hides the rows that have expired, and returns where the others start. */
  public Place hide(Expiry expiry) {
    first = expiry.firstVisible(this::newest);
    return first;
  }

  private Place newest(long n) {
    boolean found = seekAtOrBefore(Long.MAX_VALUE, Long.MAX_VALUE);
    for (long left = n - 1; found && left > 0; left--) {
      found = previous();
    }
    return found ? new Place(time, arrival) : Place.FIRST;
  }

  private boolean moved(boolean forward) {
    row = null;
    while (range.hasRow()) {
      range.rows.key(current);
      time = RowKeys.time(current);
      arrival = RowKeys.arrival(current);
      if (Place.compare(time, arrival, first.time(), first.arrival()) < 0) {
        return false;
      }
      if (!isHidden.test(arrival)) {
        return true;
      }
      if (forward) {
        range.rows.next();
      } else {
        range.rows.prev();
      }
    }
    return false;
  }

  @Override
  public boolean seekAtOrBefore(long wantedTime, long wantedArrival) {
    range.rows.seekForPrev(RowKeys.place(sought, wantedTime, wantedArrival));
    return moved(false);
  }

  @Override
  public boolean seekAtOrAfter(long wantedTime, long wantedArrival) {
    Place wanted = Comparators.max(first, new Place(wantedTime, wantedArrival));
    range.rows.seek(RowKeys.place(sought, wanted.time(), wanted.arrival()));
    return moved(true);
  }

  @Override
  public boolean previous() {
    range.rows.prev();
    return moved(false);
  }

  @Override
  public boolean next() {
    range.rows.next();
    return moved(true);
  }

  @Override
  public long time() {
    return time;
  }

  @Override
  public long arrival() {
    return arrival;
  }

  @Override
  public byte[] data() {
    if (row == null) {
      row = range.rows.value();
    }
    return row;
  }

  @Override
  public int offset() {
    return 0;
  }

  @Override
  public void close() {
    range.close();
  }
}
