package io.windrow.storage.segment;

import io.windrow.core.row.Key;
import java.util.Arrays;

/**
 * A key with its place in the order of segments: by hash, and then by bytes. So most comparisons
 * are of two ints. The hash is stored, and cannot change.
 */
@SuppressWarnings("ArrayRecordComponent") // compared with compareTo
record HashedKey(int hash, byte[] bytes) implements Comparable<HashedKey> {
  static final HashedKey FIRST = new HashedKey(Integer.MIN_VALUE, new byte[0]);

  /** FNV-1a, folded by a multiplication that spreads it over the upper half. */
  static HashedKey of(Key key) {
    long hash = 0xCBF29CE484222325L;
    for (byte value : key.bytes()) {
      hash = (hash ^ (value & 0xFF)) * 0x100000001B3L;
    }
    return new HashedKey((int) (((hash ^ hash >>> 32) * 0x9E3779B97F4A7C15L) >>> 32), key.bytes());
  }

  @Override
  public int compareTo(HashedKey other) {
    return hash != other.hash
        ? Integer.compare(hash, other.hash)
        : Arrays.compare(bytes, other.bytes);
  }
}
