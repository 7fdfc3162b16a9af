package io.windrow.window.key;

import io.windrow.core.row.Key;
import java.util.Arrays;

/**
 * Counts the recent reads of keys in a table of fixed size. Keys that share a cell wear each
 * other's counts down, so many cold keys never add up to a hot one. Threads may lose each other's
 * counts.
 */
final class Popularity {
  private static final int CELL_BITS = 16;

  /** Each has a key's tag in its upper half, and its count in the lower. */
  private final long[] cells = new long[1 << CELL_BITS];

  /** Counts a read, and returns about how many the key has had. */
  int read(long databaseId, Key key) {
    int tag = key.hashCode() + (int) databaseId;
    int cell = tag & (cells.length - 1);
    long known = cells[cell];
    if ((int) (known >> Integer.SIZE) == tag) {
      cells[cell] = known + 1;
      return (int) known + 1;
    }
    cells[cell] = (int) known > 1 ? known - 1 : (long) tag << Integer.SIZE | 1;
    return 1;
  }

  /** Starts the next period. */
  void forget() {
    Arrays.fill(cells, 0);
  }
}
