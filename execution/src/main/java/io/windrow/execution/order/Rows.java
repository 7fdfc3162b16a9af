package io.windrow.execution.order;

import io.windrow.execution.code.Tuple;

/** Encoded rows by number, each with a time, an arrival and a tag. */
public interface Rows {
  int size();

  byte[] data(int row);

  int offset(int row);

  long time(int row);

  long arrival(int row);

  int tag(int row);

  default void load(int row, Tuple tuple, int slot) {
    tuple.set(slot, data(row), offset(row));
  }

  /**
   * How many of the first {@code among} rows, which are in the order of time, are no later than
   * this.
   */
  default int countUpTo(long time, int among) {
    int low = 0;
    int high = among;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (time(middle) <= time) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
