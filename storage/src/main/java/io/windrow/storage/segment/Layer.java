package io.windrow.storage.segment;

import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import org.jspecify.annotations.Nullable;

/**
 * A segment or a tail. It has entries: rows, and tombstones that delete the row of an older layer.
 * Over the layers, the entries at one place of a key are rows and tombstones in turn.
 */
interface Layer {
  /** One key's entries. A tombstone has no data. */
  interface Cursor extends RowCursor {
    boolean isTombstone();

    /** A place from which on there are no more than so many entries. It need not be the first. */
    Place boundOfNewest(long entries);
  }

  /** Goes through the keys in their order. */
  interface Keys {
    /** Null after the last. */
    @Nullable HashedKey key();

    Cursor entries();

    void nextKey();
  }

  /** Null if it has no entry of the key. */
  @Nullable Cursor open(HashedKey key);

  Keys keysFrom(HashedKey first);

  Totals totals();
}
