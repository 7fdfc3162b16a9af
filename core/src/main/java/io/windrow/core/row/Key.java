package io.windrow.core.row;

import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The value of a partition or join key, as {@link KeyWriter} encodes it. */
public final class Key {
  private final byte[] bytes;

  /** Takes the array, which must not change afterwards. */
  public Key(byte[] bytes) {
    this.bytes = bytes;
  }

  public byte[] bytes() {
    return bytes;
  }

  /** A well-mixed hash for tables in memory. It may change between releases, so never store it. */
  public static int hash(byte[] data, int from, int length) {
    int hash = 0;
    for (int i = from; i < from + length; i++) {
      hash = 257 * hash + data[i];
    }
    return HashCommon.murmurHash3(hash);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Key that && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return hash(bytes, 0, bytes.length);
  }

  @Override
  public String toString() {
    return HexFormat.of().formatHex(bytes);
  }
}
