package io.windrow.core.catalog;

import com.google.common.primitives.Ints;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.Key;
import io.windrow.core.row.KeyWriter;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.row.ValueWriter;
import java.util.Arrays;

/**
 * Tells which rows of a table are versions of each other, which repeat each other, and when each
 * became known. The rows have the table's layout. Thread-safe.
 */
public final class RowIdentity {
  private final RowLayout layout;
  private final int[] keyColumns;

  /** Where a row has its known_at, or -1. */
  private final int knownAt;

  /** The bytes that the node stamps, which say nothing of what was sent. It may be empty. */
  private final int stampFrom;

  private final int stampTo;

  public RowIdentity(Table table) {
    layout = table.layout();
    keyColumns = Ints.toArray(table.primaryKey());
    knownAt = table.hasKnownAt() ? layout.place(table.knownAt()) : -1;
    stampFrom = table.stampsKnownAt() ? knownAt : 0;
    stampTo = table.stampsKnownAt() ? knownAt + Long.BYTES : 0;
  }

  public void writeKey(byte[] data, int at, ValueWriter out) {
    for (int column : keyColumns) {
      out.copy(layout, data, at, column);
    }
  }

  /**
   * What a row that is there already has in common with it: the primary key, or else all values.
   */
  public Key of(byte[] data, int at) {
    if (keyColumns.length > 0) {
      KeyWriter key = new KeyWriter();
      writeKey(data, at, key);
      return key.finish();
    }
    byte[] row = Arrays.copyOfRange(data, at, at + RowLayout.size(data, at));
    Arrays.fill(row, stampFrom, stampTo, (byte) 0);
    return new Key(row);
  }

  /** A row with its primary key, and NULL in all other columns. */
  public byte[] onlyKey(byte[] data, int at) {
    RowWriter row = new RowWriter(layout);
    for (int column = 0; column < layout.types().size(); column++) {
      if (Ints.contains(keyColumns, column)) {
        row.copy(layout, data, at, column);
      } else {
        row.writeNull();
      }
    }
    return row.finish();
  }

  /** Whether both were sent with the same values. */
  public boolean repeats(byte[] a, int first, byte[] b, int second) {
    return Arrays.equals(a, first, first + stampFrom, b, second, second + stampFrom)
        && Arrays.equals(
            a,
            first + stampTo,
            first + RowLayout.size(a, first),
            b,
            second + stampTo,
            second + RowLayout.size(b, second));
  }

  /** Without known_at, every row has always been known. */
  public long known(byte[] data, int at) {
    return knownAt < 0 ? Long.MIN_VALUE : Bytes.getLong(data, at + knownAt);
  }

  /** A copy that became known at this moment. */
  public byte[] knownAt(long moment, byte[] data, int at) {
    byte[] row = Arrays.copyOfRange(data, at, at + RowLayout.size(data, at));
    if (knownAt >= 0) {
      Bytes.putLong(row, knownAt, moment);
    }
    return row;
  }
}
