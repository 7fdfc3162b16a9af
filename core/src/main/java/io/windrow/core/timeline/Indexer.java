package io.windrow.core.timeline;

import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Key;

/**
 * Places a table's rows, of any schema version up to the table's, in one index. Not thread-safe.
 */
public interface Indexer {
  Key key(byte[] data, int at);

  /** The row's time: 0 in an index without one, {@link RowCursor#NULL_TIME} when it is NULL. */
  long time(byte[] data, int at);

  /** Makes indexers. A call costs a cache look-up and a few allocations, so make one per batch. */
  @FunctionalInterface
  interface Factory {
    Indexer create(Table table, Index index);
  }
}
