package io.windrow.execution.frame;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import java.util.OptionalLong;

/**
 * The row for which frames or matches are sought, as it travels to a key: its time, its arrival,
 * and a row of the columns that are needed there. The request row may follow, with its time in each
 * input that it is a row of.
 */
public final class Probe {
  /** A request comes after every stored row of its time. */
  public static final long REQUEST_ARRIVAL = Long.MAX_VALUE;

  /** No stored row has this arrival. */
  public static final long NOTHING_REPLACED = Long.MIN_VALUE;

  private static final int REPLACED_AT = 2 * Long.BYTES;
  private static final int ROW_AT = 3 * Long.BYTES;

  private final byte[] bytes;

  public Probe(byte[] bytes) {
    this.bytes = bytes;
  }

  /** Finishes the writer's row into a probe. */
  public static Probe of(long time, long arrival, long replaced, RowWriter row) {
    ByteSink out = new ByteSink(ROW_AT + row.layout().fixedEnd());
    out.putLong(time);
    out.putLong(arrival);
    out.putLong(replaced);
    row.finish(out);
    return new Probe(out.size() == out.data().length ? out.data() : out.toArray());
  }

  public long time() {
    return Bytes.getLong(bytes, 0);
  }

  public long arrival() {
    return Bytes.getLong(bytes, Long.BYTES);
  }

  /**
   * The arrival of the stored row that has the request's primary key, which the request does not
   * see.
   */
  public long replaced() {
    return Bytes.getLong(bytes, REPLACED_AT);
  }

  public byte[] data() {
    return bytes;
  }

  public int offset() {
    return ROW_AT;
  }

  /** This probe with a request row that belongs to one more input, at this time. */
  public Probe withRequestRow(byte[] data, int at, int input, long time) {
    ByteSink out = new ByteSink(2 * bytes.length);
    out.put(bytes);
    if (!hasRequestRow()) {
      out.putRow(data, at);
    }
    out.putLong(input);
    out.putLong(time);
    return new Probe(out.toArray());
  }

  public boolean hasRequestRow() {
    return requestRowAt() < bytes.length;
  }

  public int requestRowAt() {
    return ROW_AT + RowLayout.size(bytes, ROW_AT);
  }

  /** The request row's time in an input, if it is one of its rows. */
  public OptionalLong requestTime(int input) {
    if (hasRequestRow()) {
      for (int at = requestRowAt() + RowLayout.size(bytes, requestRowAt());
          at < bytes.length;
          at += 2 * Long.BYTES) {
        if (Bytes.getLong(bytes, at) == input) {
          return OptionalLong.of(Bytes.getLong(bytes, at + Long.BYTES));
        }
      }
    }
    return OptionalLong.empty();
  }
}
