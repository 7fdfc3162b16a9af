package io.windrow.storage.segment;

import io.windrow.core.error.Formats;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Bytes;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Consecutive {@link Block}s in one array, which a snapshot stores as it is. The collector has
 * nothing to trace in it.
 *
 * <pre>
 * blocks | for each: hash of its key (4), offset (4) | footer
 * footer: oldest time (8) | least arrival (8) | greatest arrival (8) | blocks (4) | rows (4)
 *   | tombstones (4) | format version (1)
 * </pre>
 */
final class Slab {
  /** With its array's header, a full slab just fills a region of the collector. */
  static final int FULL_BYTES = (1 << 20) - 64;

  static final int DIRECTORY_ENTRY_BYTES = 2 * Integer.BYTES;
  static final int FOOTER_BYTES = 3 * Long.BYTES + 3 * Integer.BYTES + 1;
  private static final int FORMAT = 1;

  /** This object, its totals, and its places in a segment. */
  private static final int OBJECT_BYTES = 160;

  final byte[] bytes;
  final int blocks;
  final Totals totals;
  private final int directory;

  Slab(byte[] bytes) {
    Formats.check("a segment", bytes[bytes.length - 1], FORMAT);
    this.bytes = bytes;
    int footer = bytes.length - FOOTER_BYTES;
    blocks = Bytes.getInt(bytes, footer + 24);
    directory = footer - blocks * DIRECTORY_ENTRY_BYTES;
    totals =
        new Totals(
            Bytes.getInt(bytes, footer + 28),
            Bytes.getInt(bytes, footer + 32),
            (long) OBJECT_BYTES + bytes.length,
            Bytes.getLong(bytes, footer),
            Bytes.getLong(bytes, footer + 8),
            Bytes.getLong(bytes, footer + 16));
  }

  /**
   * A slab of blocks that lie back to back.
   *
   * @param offsets where each starts, and where the last ends
   */
  static Slab of(
      byte[] data, IntList hashes, IntList offsets, long leastArrival, long greatestArrival) {
    int start = offsets.getInt(0);
    int length = offsets.getInt(hashes.size()) - start;
    ByteSink out = new ByteSink(length + hashes.size() * DIRECTORY_ENTRY_BYTES + FOOTER_BYTES);
    out.put(data, start, length);
    int entries = 0;
    int tombstones = 0;
    long oldestTime = Long.MAX_VALUE;
    for (int block = 0; block < hashes.size(); block++) {
      int at = offsets.getInt(block);
      out.putInt(hashes.getInt(block));
      out.putInt(at - start);
      entries += data[at];
      tombstones += data[at + Block.TOMBSTONES_AT];
      oldestTime = Math.min(oldestTime, Bytes.getLong(data, at + Block.TIME_AT));
    }
    LongStream.of(oldestTime, leastArrival, greatestArrival).forEach(out::putLong);
    IntStream.of(hashes.size(), entries - tombstones, tombstones).forEach(out::putInt);
    out.putByte(FORMAT);
    return new Slab(out.data());
  }

  int hash(int block) {
    return Bytes.getInt(bytes, directory + block * DIRECTORY_ENTRY_BYTES);
  }

  /** Where a block starts; for the one after the last, where that ends. */
  int offset(int block) {
    return block == blocks
        ? directory
        : Bytes.getInt(bytes, directory + block * DIRECTORY_ENTRY_BYTES + Integer.BYTES);
  }

  int entries(int block) {
    return bytes[offset(block)];
  }

  int tombstones(int block) {
    return bytes[offset(block) + Block.TOMBSTONES_AT];
  }

  long time(int block) {
    return Bytes.getLong(bytes, offset(block) + Block.TIME_AT);
  }

  long arrival(int block) {
    return Bytes.getLong(bytes, offset(block) + Block.ARRIVAL_AT);
  }

  HashedKey key(int block) {
    return new HashedKey(
        hash(block), new ByteSource(bytes, offset(block) + Block.KEY_AT, directory).getSized());
  }

  /** How the block's key compares with another. */
  int compare(int block, HashedKey key) {
    if (hash(block) != key.hash()) {
      return Integer.compare(hash(block), key.hash());
    }
    ByteSource in = new ByteSource(bytes, offset(block) + Block.KEY_AT, directory);
    int length = in.getVarInt();
    int at = in.skip(length);
    return Arrays.compare(bytes, at, at + length, key.bytes(), 0, key.bytes().length);
  }

  /** The first block whose hash is at least this, or the number of blocks. */
  int firstWithHash(int hash) {
    int low = 0;
    int high = blocks;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (hash(middle) < hash) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
