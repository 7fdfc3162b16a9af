package io.windrow.storage.segment;

import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Bytes;
import io.windrow.core.timeline.Place;

/**
 * A few consecutive entries of one key, decoded. A slab holds them as
 *
 * <pre>
 * entries (1) | tombstones (1) | time (8) | arrival (8) | key length | key | bytes of rows | entries
 * </pre>
 *
 * <p>An entry is the differences of its time and arrival from the entry before, which the first
 * lacks, and its size, which is 0 for a tombstone. Its row follows as the exclusive or with the row
 * before, in groups of eight bytes: a mask, and the bytes that are not zero. So the key, small
 * numbers and the upper bytes of times take next to nothing.
 */
final class Block {
  /** Reading one entry decodes its block, so these bound what a seek costs. */
  static final int MOST_ENTRIES = 32;

  static final int MOST_ROW_BYTES = 4 << 10;
  static final int TOMBSTONES_AT = 1;
  static final int TIME_AT = 2;
  static final int ARRIVAL_AT = 10;
  static final int KEY_AT = 18;
  static final int TOMBSTONE = -1;

  final int count;
  final long[] times;
  final long[] arrivals;

  /** Where each entry's row starts in {@link #rows}, or {@link #TOMBSTONE}. */
  final int[] offsets;

  final byte[] rows;

  Block(byte[] slab, int at) {
    count = slab[at];
    times = new long[count];
    arrivals = new long[count];
    offsets = new int[count];
    ByteSource in = new ByteSource(slab, at + KEY_AT, slab.length);
    in.skip(in.getVarInt());
    rows = new byte[in.getVarInt() + Long.BYTES]; // rows are written a word at a time
    long time = Bytes.getLong(slab, at + TIME_AT);
    long arrival = Bytes.getLong(slab, at + ARRIVAL_AT);
    int previous = 0;
    int end = 0;
    for (int entry = 0; entry < count; entry++) {
      if (entry > 0) {
        time += in.getVarLong();
        long step = in.getVarLong();
        arrival += (step >>> 1) ^ -(step & 1);
      }
      times[entry] = time;
      arrivals[entry] = arrival;
      int size = in.getVarInt();
      offsets[entry] = size == 0 ? TOMBSTONE : end;
      if (size > 0) {
        int start = in.skip(0);
        in.skip(expand(slab, start, previous, end, size) - start);
        previous = end;
        end += size;
      }
    }
  }

  /**
   * Decodes a row to {@code to}, where the row before ends, and returns where the next entry is.
   */
  private int expand(byte[] slab, int from, int previous, int to, int size) {
    int next = from;
    for (int group = 0; group < size; group += Long.BYTES) {
      int known = Math.min(size, to - previous) - group;
      long word = known <= 0 ? 0 : lowest(known, Bytes.getLong(rows, previous + group));
      for (int mask = slab[next++] & 0xFF; mask != 0; mask &= mask - 1) {
        word ^= (slab[next++] & 0xFFL) << (Byte.SIZE * Integer.numberOfTrailingZeros(mask));
      }
      Bytes.putLong(rows, to + group, word);
    }
    return next;
  }

  /** The first so many bytes of a word, at least one. */
  static long lowest(int bytes, long word) {
    return bytes >= Long.BYTES ? word : word & ((1L << (Byte.SIZE * bytes)) - 1);
  }

  /** How many entries are before the place, or at it if {@code inclusive}. */
  int rank(long time, long arrival, boolean inclusive) {
    int rank = count;
    while (rank > 0
        && Place.compare(times[rank - 1], arrivals[rank - 1], time, arrival)
            >= (inclusive ? 1 : 0)) {
      rank--;
    }
    return rank;
  }
}
