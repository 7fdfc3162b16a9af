package io.windrow.storage.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The keys of the database: a kind, a persistence id with its length, and a big-endian sequence
 * number.
 */
final class Keys {
  static final char EVENT = 'e';
  static final char HIGHEST = 'h';
  static final char SNAPSHOT = 's';

  private Keys() {}

  static byte[] of(char kind, String persistenceId, long sequenceNr) {
    byte[] id = persistenceId.getBytes(UTF_8);
    return ByteBuffer.allocate(1 + Integer.BYTES + id.length + Long.BYTES)
        .put((byte) kind)
        .putInt(id.length)
        .put(id)
        .putLong(sequenceNr)
        .array();
  }

  /** The least key after that of the sequence number. */
  static byte[] after(char kind, String persistenceId, long sequenceNr) {
    byte[] key = of(kind, persistenceId, sequenceNr);
    return Arrays.copyOf(key, key.length + 1);
  }

  static long sequenceNr(byte[] key) {
    return ByteBuffer.wrap(key).getLong(key.length - Long.BYTES);
  }

  static boolean within(byte[] key, byte[] first, byte[] last) {
    return Arrays.compareUnsigned(first, key) <= 0 && Arrays.compareUnsigned(key, last) <= 0;
  }
}
