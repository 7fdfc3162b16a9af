package io.windrow.window.protocol;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.storage.index.Walk;

/** Stored rows on their way to a reader: for each, its time, its arrival and the row. */
public final class StampedRows {
  /** A reader gets rows in pieces of about this size. */
  public static final int PIECE_BYTES = 192 << 10;

  private StampedRows() {}

  public static void write(ByteSink out, long time, long arrival, byte[] data, int at) {
    out.putLong(time);
    out.putLong(arrival);
    out.putRow(data, at);
  }

  public static void forEach(byte[] rows, Walk.Visitor visitor) {
    for (ByteSource in = new ByteSource(rows); in.hasMore(); ) {
      visitor.accept(in.getLong(), in.getLong(), rows, in.skipRow());
    }
  }
}
