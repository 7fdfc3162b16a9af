package io.windrow.core.timeline;

import io.windrow.core.row.Bytes;
import io.windrow.core.row.RowLayout;

/**
 * Some consecutive rows of a timeline in one array: the rows from the front, and from the back an
 * entry for each with its time, arrival and offset. A row that is the newest is appended in place
 * and published by the count; every other change makes a new chunk.
 */
final class Chunk {
  static final Chunk EMPTY = new Chunk(0);

  private static final int ENTRY_BYTES = 20;
  private static final int ARRIVAL_AT = 8;
  private static final int OFFSET_AT = 16;

  final byte[] bytes;
  private volatile int count;
  private int rowsEnd;

  Chunk(int capacity) {
    bytes = new byte[capacity];
  }

  static int bytesFor(byte[] data, int at) {
    return RowLayout.size(data, at) + ENTRY_BYTES;
  }

  int count() {
    return count;
  }

  /** For the writer only. */
  int usedBytes() {
    return rowsEnd + count * ENTRY_BYTES;
  }

  private int entry(int row) {
    return bytes.length - (row + 1) * ENTRY_BYTES;
  }

  long time(int row) {
    return Bytes.getLong(bytes, entry(row));
  }

  long arrival(int row) {
    return Bytes.getLong(bytes, entry(row) + ARRIVAL_AT);
  }

  int offset(int row) {
    return Bytes.getInt(bytes, entry(row) + OFFSET_AT);
  }

  /**
   * How many of the first {@code among} rows are before the position, or at it if {@code
   * inclusive}.
   */
  int rank(int among, long time, long arrival, boolean inclusive) {
    int low = 0;
    int high = among;
    while (low < high) {
      int middle = (low + high) >>> 1;
      int order = Place.compare(time(middle), arrival(middle), time, arrival);
      if (order < 0 || (order == 0 && inclusive)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** The caller has checked that the row fits and is the newest. */
  void append(long time, long arrival, byte[] data, int at) {
    int row = count;
    int size = RowLayout.size(data, at);
    System.arraycopy(data, at, bytes, rowsEnd, size);
    Bytes.putLong(bytes, entry(row), time);
    Bytes.putLong(bytes, entry(row) + ARRIVAL_AT, arrival);
    Bytes.putInt(bytes, entry(row) + OFFSET_AT, rowsEnd);
    rowsEnd += size;
    count = row + 1;
  }

  /** Appends rows of another chunk. */
  void append(Chunk source, int from, int to) {
    if (from == to) {
      return;
    }
    int first = count;
    int start = source.offset(from);
    int length = source.startOf(to) - start;
    System.arraycopy(source.bytes, start, bytes, rowsEnd, length);
    System.arraycopy(
        source.bytes,
        source.entry(to - 1),
        bytes,
        entry(first + to - from - 1),
        (to - from) * ENTRY_BYTES);
    for (int row = first; row < first + to - from; row++) {
      Bytes.putInt(bytes, entry(row) + OFFSET_AT, offset(row) - start + rowsEnd);
    }
    rowsEnd += length;
    count = first + to - from;
  }

  private int startOf(int row) {
    return row == count ? rowsEnd : offset(row);
  }

  /** A chunk of just these rows. */
  Chunk slice(int from, int to) {
    Chunk slice =
        from == to ? EMPTY : new Chunk(startOf(to) - startOf(from) + (to - from) * ENTRY_BYTES);
    slice.append(this, from, to);
    return slice;
  }
}
