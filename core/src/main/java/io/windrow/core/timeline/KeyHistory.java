package io.windrow.core.timeline;

import io.windrow.core.catalog.Table;
import org.jspecify.annotations.Nullable;

/** The stored rows of one key, from every table of its database. */
public interface KeyHistory {
  /** A cursor over the key's rows in an index, or null when it has none there. */
  @Nullable RowCursor open(long indexId);

  /** The table as it is now, which knows the layout of every stored row. */
  Table table(long tableId);

  /** The same rows beyond this read, if the key has an entity. */
  default @Nullable LiveHistory live() {
    return null;
  }

  /** A frame is long enough for buckets, which earns the key an entity. */
  default void sawLongFrame() {}
}
