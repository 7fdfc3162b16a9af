package io.windrow.window.shard;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.Key;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.RowCursor;
import io.windrow.core.timeline.Timeline;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A resting key's rows in one index, as one array.
 *
 * <pre>
 * bytes used (4) | row count (4) | last time (8) | last arrival (8) | key length (4) | key | rows
 * </pre>
 *
 * <p>Rows are in the order in which they were appended. Each is the difference of its time and of
 * its arrival from the row before, its size, and its bytes in groups of eight: a mask, then those
 * that are not zero. Small numbers in wide columns make most rows much shorter this way.
 */
final class PackedRows {
  private static final int COUNT_AT = 4;
  private static final int TIME_AT = 8;
  private static final int ARRIVAL_AT = 16;
  private static final int KEY_LENGTH_AT = 24;
  static final int KEY_AT = 28;

  /** Up to this size an array grows by just what it needs; beyond it, by an eighth. */
  static final int EXACT_BYTES = 1 << 10;

  private static final int MOST_BYTES = 1 << 30;

  private PackedRows() {}

  static byte[] empty(Key key) {
    byte[] packed = new byte[KEY_AT + key.bytes().length];
    Bytes.putInt(packed, 0, packed.length);
    Bytes.putInt(packed, KEY_LENGTH_AT, key.bytes().length);
    System.arraycopy(key.bytes(), 0, packed, KEY_AT, key.bytes().length);
    return packed;
  }

  static int used(byte[] packed) {
    return Bytes.getInt(packed, 0);
  }

  static int count(byte[] packed) {
    return Bytes.getInt(packed, COUNT_AT);
  }

  static int keyEnd(byte[] packed) {
    return KEY_AT + Bytes.getInt(packed, KEY_LENGTH_AT);
  }

  static Key key(byte[] packed) {
    return new Key(Arrays.copyOfRange(packed, KEY_AT, keyEnd(packed)));
  }

  /**
   * Appends a row, and returns the array or its replacement. {@code record} is space to work in.
   */
  static byte[] append(
      byte[] packed, long time, long arrival, byte[] data, int at, ByteSink record) {
    encode(
        time - Bytes.getLong(packed, TIME_AT),
        arrival - Bytes.getLong(packed, ARRIVAL_AT),
        data,
        at,
        record);
    int used = used(packed);
    int needed = Math.addExact(used, record.size());
    byte[] grown =
        needed <= packed.length
            ? packed
            : Arrays.copyOf(
                packed,
                needed <= EXACT_BYTES || needed > MOST_BYTES
                    ? (needed + 7) & ~7
                    : needed + used / 8);
    System.arraycopy(record.data(), 0, grown, used, record.size());
    Bytes.putInt(grown, 0, needed);
    Bytes.putInt(grown, COUNT_AT, count(grown) + 1);
    Bytes.putLong(grown, TIME_AT, time);
    Bytes.putLong(grown, ARRIVAL_AT, arrival);
    return grown;
  }

  static void encode(long timeStep, long arrivalStep, byte[] data, int at, ByteSink record) {
    record.clear();
    record.putVarLong(zigzag(timeStep));
    record.putVarLong(zigzag(arrivalStep));
    squeeze(data, at, record);
  }

  private static void skipRow(ByteSource in) {
    for (int left = in.getVarInt(); left > 0; left -= 8) {
      in.skip(Integer.bitCount(in.getByte()));
    }
  }

  static long oldestTime(byte[] packed) {
    long oldest = Long.MAX_VALUE;
    long time = 0;
    for (ByteSource in = new ByteSource(packed, keyEnd(packed), used(packed));
        in.hasMore();
        skipRow(in)) {
      time += unzigzag(in.getVarLong());
      oldest = Math.min(oldest, time);
      in.getVarLong();
    }
    return oldest;
  }

  private static long zigzag(long value) {
    return (value << 1) ^ (value >> 63);
  }

  private static long unzigzag(long value) {
    return (value >>> 1) ^ -(value & 1);
  }

  private static void squeeze(byte[] data, int at, ByteSink out) {
    int size = RowLayout.size(data, at);
    out.putVarLong(size);
    int next = out.extend(size + size / 8 + 2);
    byte[] target = out.data();
    for (int group = 0; group < size; group += 8) {
      int maskAt = next++;
      int mask = 0;
      for (int i = 0, end = Math.min(8, size - group); i < end; i++) {
        byte value = data[at + group + i];
        int present = -(value & 0xFF) >>> 31;
        target[next] = value;
        next += present;
        mask |= present << i;
      }
      target[maskAt] = (byte) mask;
    }
    out.truncate(next);
  }

  private static void expand(ByteSource in, ByteSink out) {
    int size = in.getVarInt();
    int at = out.extend(size);
    byte[] target = out.data();
    byte[] source = in.data();
    Arrays.fill(target, at, at + size, (byte) 0);
    int start = in.skip(0);
    int next = start;
    for (int group = 0; group < size; group += 8) {
      for (int mask = source[next++] & 0xFF; mask != 0; mask &= mask - 1) {
        target[at + group + Integer.numberOfTrailingZeros(mask)] = source[next++];
      }
    }
    in.skip(next - start);
  }

  /** Packs the rows of a cursor; null if it has none. */
  static byte @Nullable [] pack(Key key, RowCursor rows) {
    byte[] packed = empty(key);
    ByteSink record = new ByteSink(64);
    for (boolean found = rows.seekAtOrAfter(Long.MIN_VALUE, Long.MIN_VALUE);
        found;
        found = rows.next()) {
      packed = append(packed, rows.time(), rows.arrival(), rows.data(), rows.offset(), record);
    }
    return count(packed) == 0 ? null : Arrays.copyOf(packed, used(packed));
  }

  /** The rows in order. A row that was appended twice, as an index build can do, is there once. */
  static Timeline unpack(byte[] packed) {
    int count = count(packed);
    long[] times = new long[count];
    long[] arrivals = new long[count];
    int[] starts = new int[count];
    int end = used(packed);
    ByteSource in = new ByteSource(packed, keyEnd(packed), end);
    boolean ordered = true;
    for (int row = 0; row < count; row++) {
      times[row] = (row == 0 ? 0 : times[row - 1]) + unzigzag(in.getVarLong());
      arrivals[row] = (row == 0 ? 0 : arrivals[row - 1]) + unzigzag(in.getVarLong());
      ordered &= row == 0 || times[row] >= times[row - 1];
      starts[row] = in.skip(0);
      skipRow(in);
    }
    int[] order = IntStream.range(0, count).toArray();
    if (!ordered) {
      LongArrays.radixSortIndirect(order, times, arrivals, false);
    }
    Timeline timeline = new Timeline();
    ByteSink expanded = new ByteSink(64);
    for (int row : order) {
      expanded.clear();
      expand(new ByteSource(packed, starts[row], end), expanded);
      timeline.insert(times[row], arrivals[row], expanded.data(), 0);
    }
    timeline.trim();
    return timeline;
  }
}
