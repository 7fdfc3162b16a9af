package io.windrow.execution.frame;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.RowWriter;

/**
 * The row for which frames or matches are sought, as it travels to a key: its time, its arrival,
 * and a row of the columns that are needed there.
 */
public final class Probe {
  /** A request comes after every stored row of its time. */
  public static final long REQUEST_ARRIVAL = Long.MAX_VALUE;

  private static final int ROW_AT = 2 * Long.BYTES;

  private final byte[] bytes;

  public Probe(byte[] bytes) {
    this.bytes = bytes;
  }

  /** Finishes the writer's row into a probe. */
  public static Probe of(long time, long arrival, RowWriter row) {
    ByteSink out = new ByteSink(ROW_AT + row.layout().fixedEnd());
    out.putLong(time);
    out.putLong(arrival);
    row.finish(out);
    return new Probe(out.size() == out.data().length ? out.data() : out.toArray());
  }

  public long time() {
    return Bytes.getLong(bytes, 0);
  }

  public long arrival() {
    return Bytes.getLong(bytes, Long.BYTES);
  }

  public byte[] data() {
    return bytes;
  }

  public int offset() {
    return ROW_AT;
  }
}
