package io.windrow.storage.table;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Key;
import java.nio.ByteBuffer;

/**
 * The RocksDB keys of rows. Numbers are big-endian with the sign flipped, so bytes sort as they do.
 *
 * <pre>
 * shard (1) | key length (varint) | key | time (8) | arrival (8)
 * </pre>
 */
final class RowKeys {
  private static final int PLACE_BYTES = 2 * Long.BYTES;

  private RowKeys() {}

  static byte[] of(int shard, Key key, long time, long arrival) {
    ByteSink out = new ByteSink(2 + key.bytes().length + PLACE_BYTES);
    out.putByte(shard);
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

  static byte[] startOf(int shard) {
    return new byte[] {(byte) shard};
  }

  /** Where a shard's part keeps its totals. No shard has the first byte. */
  static byte[] totalsOf(int shard) {
    return new byte[] {(byte) 0xFF, (byte) shard};
  }

  static Key key(byte[] rowKey) {
    return new Key(new ByteSource(rowKey, 1, rowKey.length).getSized());
  }

  static long time(byte[] rowKey) {
    return ByteBuffer.wrap(rowKey).getLong(rowKey.length - PLACE_BYTES) ^ Long.MIN_VALUE;
  }

  static long arrival(byte[] rowKey) {
    return ByteBuffer.wrap(rowKey).getLong(rowKey.length - Long.BYTES) ^ Long.MIN_VALUE;
  }
}
