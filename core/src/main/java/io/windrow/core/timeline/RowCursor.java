package io.windrow.core.timeline;

/**
 * Walks a key's rows in one index, in the order of (time, arrival). A cursor belongs to one thread.
 * The bytes of a row stay valid after the cursor moves on.
 */
public interface RowCursor extends AutoCloseable {
  /** The time of a row whose order value is NULL. It sorts first, and is in no window. */
  long NULL_TIME = Long.MIN_VALUE;

  /** Moves to the last row at or before the position; false if there is none. */
  boolean seekAtOrBefore(long time, long arrival);

  /** Moves to the first row at or after the position; false if there is none. */
  boolean seekAtOrAfter(long time, long arrival);

  /** Moves to the row before. After false, only a seek makes the cursor usable again. */
  boolean previous();

  /** Moves to the row after. After false, only a seek makes the cursor usable again. */
  boolean next();

  long time();

  /**
   * The stamp that the row got when it was written: unique in its table, and the same in every
   * index.
   */
  long arrival();

  byte[] data();

  /** Where the row starts in {@link #data}. */
  int offset();

  @Override
  default void close() {}
}
