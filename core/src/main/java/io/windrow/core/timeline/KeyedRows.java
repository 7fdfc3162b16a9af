package io.windrow.core.timeline;

import io.windrow.core.row.Key;

/** Goes through the keys of an index in an order that is the same on every node. */
public interface KeyedRows {
  /** Moves to the first key, and then on. */
  boolean next();

  Key key();

  /** The key's visible rows, which may be none. The caller closes the cursor. */
  RowCursor open();
}
