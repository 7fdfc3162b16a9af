package io.windrow.storage.segment;

import com.google.common.collect.Comparators;
import io.windrow.core.timeline.Effort;
import io.windrow.core.timeline.Expiry;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;

/** The rows of a key that are neither deleted, truncated nor expired. */
final class KeyCursor implements RowCursor {
  private final MergedEntries entries;
  private final long floor;
  private final Expiry expiry;
  private final Effort effort;

  /**
   * No row from here on has expired. Under a TTL that counts rows it starts as a cheap bound, and
   * the rows are counted only if the cursor gets that far back.
   */
  private Place first;

  private boolean exact;

  /** Rows that arrived before {@code floor} are truncated. */
  KeyCursor(MergedEntries entries, long floor, Expiry expiry, Effort effort) {
    this.entries = entries;
    this.floor = floor;
    this.expiry = expiry;
    this.effort = effort;
    first = expiry.firstVisible(entries::boundOfNewest);
    exact = !expiry.countsRows() || first.equals(Place.FIRST);
  }

  /** Where the rows start that have not expired. It moves the cursor. */
  Place firstVisible() {
    if (!exact) {
      first = expiry.firstVisible(this::newest);
      exact = true;
    }
    return first;
  }

  private Place newest(long n) {
    boolean found = toRow(entries.seek(Long.MAX_VALUE, Long.MAX_VALUE, false), false);
    for (long left = n - 1; found && left > 0; left--) {
      found = toRow(entries.step(false), false);
    }
    return found ? new Place(time(), arrival()) : Place.FIRST;
  }

  /** Moves on until it is at a row, be that expired or not. */
  private boolean toRow(boolean atEntry, boolean forward) {
    for (boolean found = atEntry; found; found = entries.step(forward)) {
      effort.pass(1);
      if (!entries.entry().isTombstone() && entries.arrival() >= floor) {
        return true;
      }
    }
    return false;
  }

  private boolean isBeforeFirst(long time, long arrival) {
    return Place.compare(time, arrival, first.time(), first.arrival()) < 0;
  }

  private boolean isVisible() {
    long time = time();
    long arrival = arrival();
    if (!isBeforeFirst(time, arrival)) {
      return true;
    }
    if (exact) {
      return false;
    }
    firstVisible();
    return seekAtOrBefore(time, arrival);
  }

  @Override
  public boolean seekAtOrBefore(long time, long arrival) {
    return toRow(entries.seek(time, arrival, false), false) && isVisible();
  }

  @Override
  public boolean seekAtOrAfter(long time, long arrival) {
    Place from = new Place(time, arrival);
    if (isBeforeFirst(time, arrival)) {
      from = Comparators.max(from, firstVisible());
    }
    return toRow(entries.seek(from.time(), from.arrival(), true), true);
  }

  @Override
  public boolean previous() {
    return toRow(entries.step(false), false) && isVisible();
  }

  @Override
  public boolean next() {
    return toRow(entries.step(true), true);
  }

  @Override
  public long time() {
    return entries.time();
  }

  @Override
  public long arrival() {
    return entries.arrival();
  }

  @Override
  public byte[] data() {
    return entries.entry().data();
  }

  @Override
  public int offset() {
    return entries.entry().offset();
  }
}
