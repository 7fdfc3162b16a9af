package io.windrow.window.shard;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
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
 * change. Keys come in the same order on every node, so a walk can go on from the bookmark of one
 * that ran elsewhere.
 */
public final class Walk {
  private final @Nullable IndexStore index;
  private final Iterator<Key> keys;

  /** The key that the last step ended in, and the position in it that is next. */
  private @Nullable Key unfinished;

  private Place next = Place.FIRST;

  /** An empty {@code bookmark} is the start. */
  Walk(@Nullable IndexStore index, byte[] bookmark) {
    this.index = index;
    if (bookmark.length > 0) {
      ByteSource in = new ByteSource(bookmark);
      unfinished = new Key(in.getSized());
      next = new Place(in.getLong(), in.getLong());
    }
    keys = index == null ? Collections.emptyIterator() : index.keysAfter(unfinished);
  }

  /** Where the next step begins. It is empty before the first step and after the last. */
  public byte[] bookmark() {
    ByteSink out = new ByteSink(32);
    if (unfinished != null) {
      out.putSized(unfinished.bytes());
      out.putLong(next.time());
      out.putLong(next.arrival());
    }
    return out.toArray();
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
