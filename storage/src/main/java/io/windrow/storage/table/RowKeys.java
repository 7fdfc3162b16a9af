package io.windrow.storage.table;

import com.google.common.primitives.Bytes;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Key;
import java.nio.ByteBuffer;

/**
 * The RocksDB keys of rows. Numbers are big-endian with the sign flipped, so bytes sort as they do.
 *
 * <pre>
 * shard (1 or 2) | key length (varint) | key | time (8) | arrival (8)
 * </pre>
 */
final class RowKeys {
  private static final int PLACE_BYTES = 2 * Long.BYTES;

  private static final int TWO_BYTES = 0x80;

  private RowKeys() {}

  static byte[] of(int shard, Key key, long time, long arrival) {
    ByteSink out = new ByteSink(3 + key.bytes().length + PLACE_BYTES);
    out.put(startOf(shard));
    out.putSized(key.bytes());
    out.extend(PLACE_BYTES);
    return place(out.toArray(), time, arrival);
  }

  /** Moves a row key to another position of its key, in place. */
  static byte[] place(byte[] rowKey, long time, long arrival) {
    ByteBuffer.wrap(rowKey, rowKey.length - PLACE_BYTES, PLACE_BYTES)
        .putLong(time ^ Long.MIN_VALUE)
        .putLong(arrival ^ Long.MIN_VALUE);
    return rowKey;
  }

  /** After every row of the key, and before every row of the next. */
  static byte[] after(int shard, Key key) {
    return of(shard, key, Long.MAX_VALUE, Long.MAX_VALUE);
  }

  /** From shard 128 on it has two bytes, of which the first has its top bit set. */
  static byte[] startOf(int shard) {
    return shard < TWO_BYTES
        ? new byte[] {(byte) shard}
        : new byte[] {(byte) (TWO_BYTES | shard >> Byte.SIZE), (byte) shard};
  }

  /** Where a shard's part keeps its totals. No shard has the first byte. */
  static byte[] totalsOf(int shard) {
    return Bytes.concat(new byte[] {(byte) 0xFF}, startOf(shard));
  }

  static Key key(byte[] rowKey) {
    return new Key(new ByteSource(rowKey, rowKey[0] < 0 ? 2 : 1, rowKey.length).getSized());
  }

  static long time(byte[] rowKey) {
    return ByteBuffer.wrap(rowKey).getLong(rowKey.length - PLACE_BYTES) ^ Long.MIN_VALUE;
  }

  static long arrival(byte[] rowKey) {
    return ByteBuffer.wrap(rowKey).getLong(rowKey.length - Long.BYTES) ^ Long.MIN_VALUE;
  }
}
