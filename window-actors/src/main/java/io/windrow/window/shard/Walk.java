package io.windrow.window.shard;

import io.windrow.core.row.Key;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import io.windrow.window.protocol.StampedRows;
import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * Goes through the visible rows of one index of a shard in steps, between which the shard may
 * change.
 */
public final class Walk {
  private final @Nullable IndexStore index;
  private final Iterator<Key> keys;

  /** The key that the last step ended in, and the position in it that is next. */
  private @Nullable Key unfinished;

  private Place next = Place.FIRST;

  Walk(@Nullable IndexStore index) {
    this.index = index;
    keys = index == null ? Collections.emptyIterator() : index.keys();
  }

  /**
   * Visits rows until they add up to {@code bytes}, and says whether it stopped for that reason.
   */
  public boolean step(long bytes, StampedRows.Visitor visitor) {
    long left = bytes;
    while (index != null && (unfinished != null || keys.hasNext())) {
      Key key = unfinished != null ? unfinished : keys.next();
      Place from = unfinished != null ? next : Place.FIRST;
      unfinished = null;
      // A key too large for one step is read again from its new state, so no deleted row is
      // visited.
      try (RowCursor rows = index.open(key)) {
        for (boolean found = rows != null && rows.seekAtOrAfter(from.time(), from.arrival());
            found && rows != null;
            found = rows.next()) {
          visitor.accept(rows.time(), rows.arrival(), rows.data(), rows.offset());
          left -= 2 * Long.BYTES + RowLayout.size(rows.data(), rows.offset());
          if (left <= 0) {
            unfinished = key;
            next = new Place(rows.time(), rows.arrival() + 1);
            return true;
          }
        }
      }
    }
    return false;
  }
}
