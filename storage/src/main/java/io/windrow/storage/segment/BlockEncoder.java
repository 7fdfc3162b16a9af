package io.windrow.storage.segment;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.RowLayout;

/** Encodes one {@link Block} after another. The arrays of rows must not change while it works. */
final class BlockEncoder {
  private static final byte[] NO_ROW = {};

  private final ByteSink entries = new ByteSink(256);
  private int count;
  private int tombstones;
  private int rowBytes;
  private long firstTime;
  private long firstArrival;
  private long lastTime;
  private long lastArrival;
  private byte[] previous = NO_ROW;
  private int previousAt;
  private int previousSize;

  boolean isEmpty() {
    return count == 0;
  }

  boolean isFull() {
    return count == Block.MOST_ENTRIES || rowBytes >= Block.MOST_ROW_BYTES;
  }

  /** Adds the entry that the cursor is at, which comes after all that were added. */
  void add(Layer.Cursor entry) {
    long time = entry.time();
    long arrival = entry.arrival();
    if (count++ == 0) {
      firstTime = time;
      firstArrival = arrival;
    } else {
      long step = arrival - lastArrival;
      entries.putVarLong(time - lastTime);
      entries.putVarLong((step << 1) ^ (step >> 63));
    }
    lastTime = time;
    lastArrival = arrival;
    if (entry.isTombstone()) {
      entries.putByte(0);
      tombstones++;
    } else {
      squeeze(entry.data(), entry.offset());
    }
  }

  private void squeeze(byte[] data, int at) {
    int size = RowLayout.size(data, at);
    entries.putVarLong(size);
    int next = entries.extend(size + size / Long.BYTES + 1);
    byte[] target = entries.data();
    int shared = Math.min(size, previousSize);
    for (int group = 0; group < size; group += Long.BYTES) {
      long changed =
          word(data, at + group, size - group) ^ word(previous, previousAt + group, shared - group);
      int maskAt = next++;
      int mask = 0;
      while (changed != 0) {
        int shift = Long.numberOfTrailingZeros(changed) & -Byte.SIZE;
        target[next++] = (byte) (changed >>> shift);
        changed &= ~(0xFFL << shift);
        mask |= 1 << (shift / Byte.SIZE);
      }
      target[maskAt] = (byte) mask;
    }
    entries.truncate(next);
    rowBytes += size;
    previous = data;
    previousAt = at;
    previousSize = size;
  }

  /** Up to eight bytes, of which so many are left in the row. */
  private static long word(byte[] data, int at, int left) {
    if (left > 0 && at + Long.BYTES <= data.length) {
      return Block.lowest(left, Bytes.getLong(data, at));
    }
    long word = 0;
    for (int i = 0; i < left; i++) {
      word |= (data[at + i] & 0xFFL) << (Byte.SIZE * i);
    }
    return word;
  }

  /** At least the size of the block. */
  int bytes(HashedKey key) {
    return Block.KEY_AT + 10 + key.bytes().length + entries.size();
  }

  /** Appends the block, and starts the next. */
  void finish(HashedKey key, ByteSink out) {
    out.putByte(count);
    out.putByte(tombstones);
    out.putLong(firstTime);
    out.putLong(firstArrival);
    out.putSized(key.bytes());
    out.putVarLong(rowBytes);
    out.put(entries.data(), 0, entries.size());
    entries.clear();
    count = 0;
    tombstones = 0;
    rowBytes = 0;
    previous = NO_ROW;
    previousSize = 0;
  }
}
