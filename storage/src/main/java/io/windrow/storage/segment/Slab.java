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

  /** A key with many blocks misleads them, so after so many a search halves. */
  private static final int GUESSES = 8;

  /** This object, its totals, and its places in a segment. */
  private static final int OBJECT_BYTES = 160;

  final byte[] bytes;
  final int blocks;
  final Totals totals;
  private final int directory;
  private final int firstHash;
  private final int lastHash;

  Slab(byte[] bytes) {
    Formats.check("a segment", bytes[bytes.length - 1], FORMAT);
    this.bytes = bytes;
    int footer = bytes.length - FOOTER_BYTES;
    blocks = Bytes.getInt(bytes, footer + 24);
    directory = footer - blocks * DIRECTORY_ENTRY_BYTES;
    firstHash = hash(0);
    lastHash = hash(blocks - 1);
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

  /**
   * The first block whose hash is at least this, or the number of blocks. Hashes are spread evenly,
   * so a few guesses get near it, where halving would miss the cache at every step.
   */
  int firstWithHash(int hash) {
    if (hash <= firstHash || hash > lastHash) {
      return hash <= firstHash ? 0 : blocks;
    }
    // The block at low is before the wanted one, and that at high is not.
    int low = 0;
    int high = blocks - 1;
    long lowHash = firstHash;
    long highHash = lastHash;
    for (int step = 0; high - low > 1; step++) {
      long guess =
          step < GUESSES
              ? low + (hash - lowHash) * (high - low) / (highHash - lowHash)
              : (low + high) >>> 1;
      int middle = (int) Math.max(low + 1, Math.min(high - 1, guess));
      int found = hash(middle);
      if (found < hash) {
        low = middle;
        lowHash = found;
      } else {
        high = middle;
        highHash = found;
      }
    }
    return high;
  }
}
