package io.windrow.window.shard;

import io.windrow.core.row.Key;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The resting keys of one index: an open-addressing table of {@link PackedRows}, which hold their
 * own keys.
 */
final class RestingKeys {
  private static final int ARRAY_HEADER_BYTES = 16;
  private static final int SLOT_BYTES = 4;

  private byte[][] slots = new byte[8][];
  private int size;
  private long arrayBytes;

  long footprint() {
    return arrayBytes + (long) SLOT_BYTES * slots.length;
  }

  /** The slot of a key, or the empty one where it belongs. */
  private int find(byte[] key, int from, int to) {
    int slot = Key.hash(key, from, to - from) & (slots.length - 1);
    while (slots[slot] != null
        && !Arrays.equals(
            key, from, to, slots[slot], PackedRows.KEY_AT, PackedRows.keyEnd(slots[slot]))) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private int find(byte[] packed) {
    return find(packed, PackedRows.KEY_AT, PackedRows.keyEnd(packed));
  }

  byte @Nullable [] get(Key key) {
    return slots[find(key.bytes(), 0, key.bytes().length)];
  }

  /** Adds a key's rows, or replaces them. */
  void put(byte[] packed) {
    int slot = find(packed);
    size += slots[slot] == null ? 1 : 0;
    arrayBytes += bytesOf(packed) - bytesOf(slots[slot]);
    slots[slot] = packed;
    if (3L * size > 2L * slots.length) {
      resize(2 * slots.length);
    }
  }

  byte @Nullable [] remove(Key key) {
    int slot = find(key.bytes(), 0, key.bytes().length);
    byte[] removed = slots[slot];
    if (removed == null) {
      return null;
    }
    slots[slot] = null;
    size--;
    arrayBytes -= bytesOf(removed);
    // The keys that had to pass this slot move up, or they would not be found.
    for (int next = (slot + 1) & (slots.length - 1);
        slots[next] != null;
        next = (next + 1) & (slots.length - 1)) {
      byte[] moved = slots[next];
      slots[next] = null;
      slots[find(moved)] = moved;
    }
    if (slots.length > 64 && 8L * size < slots.length) {
      resize(slots.length / 2);
    }
    return removed;
  }

  /**
   * Makes room for this many keys, so that adding them in another table's order causes no long
   * probes.
   */
  void reserve(int keys) {
    resize(Math.max(slots.length, Integer.highestOneBit(keys + keys / 2) << 1));
  }

  private void resize(int capacity) {
    List<byte[]> all = all();
    slots = new byte[capacity][];
    all.forEach(packed -> slots[find(packed)] = packed);
  }

  List<byte[]> all() {
    return Arrays.stream(slots).filter(Objects::nonNull).toList();
  }

  private static long bytesOf(byte @Nullable [] packed) {
    return packed == null ? 0 : (ARRAY_HEADER_BYTES + packed.length + 7) & ~7L;
  }
}
