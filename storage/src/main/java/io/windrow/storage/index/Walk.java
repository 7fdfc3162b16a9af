package io.windrow.storage.index;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Key;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.KeyedRows;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;

/**
 * A step through the visible rows of one shard's index. It keeps nothing between steps, so the next
 * one may run on another node, and visits no row that was deleted meanwhile.
 */
public final class Walk {
  /** What a key costs of a step, so that one ends also where no key has a row to show. */
  private static final int KEY_BYTES = 16;

  /** Takes rows that are read in place. */
  @FunctionalInterface
  public interface Visitor {
    void accept(long time, long arrival, byte[] data, int at);
  }

  private Walk() {}

  /**
   * Visits rows until they add up to {@code bytes}.
   *
   * @param bookmark what the last step returned, or empty for the first
   * @return where the next step begins, or empty after the last
   */
  public static byte[] step(
      IndexStore index, Sight sight, byte[] bookmark, long bytes, Visitor visitor) {
    ByteSource in = new ByteSource(bookmark);
    Key unfinished = in.hasMore() ? new Key(in.getSized()) : null;
    long left = bytes;
    for (KeyedRows keys = index.keysFrom(unfinished, sight); keys.next(); unfinished = null) {
      Place from =
          unfinished != null && keys.key().equals(unfinished)
              ? new Place(in.getLong(), in.getLong())
              : Place.FIRST;
      if (left <= 0) {
        return bookmark(keys.key(), from);
      }
      try (RowCursor rows = keys.open()) {
        for (boolean found = rows.seekAtOrAfter(from.time(), from.arrival());
            found;
            found = rows.next()) {
          if (left <= 0) {
            return bookmark(keys.key(), new Place(rows.time(), rows.arrival()));
          }
          visitor.accept(rows.time(), rows.arrival(), rows.data(), rows.offset());
          left -= 2 * Long.BYTES + RowLayout.size(rows.data(), rows.offset());
        }
      }
      left -= KEY_BYTES;
    }
    return new byte[0];
  }

  private static byte[] bookmark(Key key, Place next) {
    ByteSink out = new ByteSink(32);
    out.putSized(key.bytes());
    out.putLong(next.time());
    out.putLong(next.arrival());
    return out.toArray();
  }
}
