package io.windrow.offline.replay;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.RowLayout;

/**
 * The form in which a row crosses to its key's partition.
 *
 * <pre>
 * time (8) | row number (8) | input (1) | key length (4) | key | row
 * </pre>
 */
final class Records {
  private static final int NUMBER_AT = 8;
  private static final int INPUT_AT = 16;
  private static final int KEY_LENGTH_AT = 17;
  private static final int KEY_AT = 21;

  private Records() {}

  /** A row's number: its batch, then its place in it. Numbers rise in the order of the flow. */
  static long number(int batch, int row) {
    return ((long) batch << Integer.SIZE) | row;
  }

  static int batchOf(long number) {
    return (int) (number >>> Integer.SIZE);
  }

  static int rowOf(long number) {
    return (int) number;
  }

  /** Appends a record up to its row, which has to follow. */
  static void begin(ByteSink out, long time, long number, int input, ByteSink key) {
    int at = out.extend(KEY_AT);
    byte[] data = out.data();
    Bytes.putLong(data, at, time);
    Bytes.putLong(data, at + NUMBER_AT, number);
    data[at + INPUT_AT] = (byte) input;
    Bytes.putInt(data, at + KEY_LENGTH_AT, key.size());
    out.put(key.data(), 0, key.size());
  }

  static long time(byte[] data, int at) {
    return Bytes.getLong(data, at);
  }

  static long number(byte[] data, int at) {
    return Bytes.getLong(data, at + NUMBER_AT);
  }

  static int input(byte[] data, int at) {
    return data[at + INPUT_AT];
  }

  static int keyAt(int at) {
    return at + KEY_AT;
  }

  static int keyLength(byte[] data, int at) {
    return Bytes.getInt(data, at + KEY_LENGTH_AT);
  }

  static int rowAt(byte[] data, int at) {
    return at + KEY_AT + keyLength(data, at);
  }

  static int end(byte[] data, int at) {
    int row = rowAt(data, at);
    return row + RowLayout.size(data, row);
  }
}
