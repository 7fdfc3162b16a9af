package io.windrow.window.shard;

import io.windrow.core.row.Key;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import io.windrow.storage.snapshot.SnapshotReader;
import io.windrow.storage.snapshot.SnapshotWriter;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * One shard's part of one index. Only {@link #open(ActiveKey)} may be called by other threads than
 * the writer.
 */
interface IndexStore {
  /** Is told of the expired rows that an index removes, from the first of them up to a position. */
  @FunctionalInterface
  interface Removals {
    void removed(Key key, Place first, Place end);
  }

  long databaseId();

  boolean isOnDisk();

  /**
   * Whether it outlived the last stop with the changes of this event, so that a replay has to skip
   * them.
   */
  boolean hasApplied(long offset);

  /** Adding a row that is there already changes nothing that a reader sees. */
  void insert(Key key, long time, long arrival, byte[] data, int at);

  void delete(Key key, long time, long arrival);

  /** Removes the rows that arrived before this. */
  void truncate(long arrival);

  /** Ends the changes of the event at this offset. Readers are sure to see them only afterwards. */
  void commit(long offset);

  void activate(ActiveKey key);

  void rest(ActiveKey key);

  /** The visible rows of a key in use, or null when there are none. */
  @Nullable RowCursor open(ActiveKey key);

  /** The same for any key, without bringing it into use. */
  @Nullable RowCursor open(Key key);

  /**
   * The keys that have rows now, after the given one if there is one. Their order is fixed for each
   * kind of store. Later changes do not disturb the iteration.
   */
  Iterator<Key> keysAfter(@Nullable Key last);

  /** Removes a bounded batch of expired rows, and says whether it found any. */
  boolean expire();

  long rows();

  long memoryBytes();

  long diskBytes();

  void save(SnapshotWriter out);

  void restore(SnapshotReader in);

  /** Frees everything, because the index was dropped. */
  void drop();
}
