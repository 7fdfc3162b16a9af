package io.windrow.execution.known;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.KeptChange;
import io.windrow.execution.order.RowList;
import io.windrow.execution.order.Rows;

/**
 * When a row of a backfill was known. That travels in an envelope before the row's bytes, and the
 * whole passes for a row wherever rows are only moved. Methods take the offset of the row inside.
 *
 * <pre>
 * envelope length (1) | 0 | size (4) | [until (16)] | since (16) | input (1) | flags (1) | row
 * </pre>
 *
 * <p>A moment is a time and a number, which orders the rows of one millisecond. A row is seen from
 * its own moment on, until the one at which it is replaced or deleted.
 */
public final class Known {
  /** The time of a row that sees all that stands in the end. */
  public static final long LAST = KeptChange.NEVER - 1;

  /** Every row sees it. Its moment only says what it sees itself. */
  public static final int ALWAYS = 1;

  /** It is no row, but the deletion of its primary key. */
  public static final int DELETION = 2;

  /** A sort has placed it, so its moment does not order it among tied rows. */
  public static final int PLACED = 4;

  private static final int ENDS = 8;
  private static final int FLAGS_AT = -1;
  private static final int INPUT_AT = -2;
  private static final int MOMENT_BYTES = 2 * Long.BYTES;
  private static final int SINCE_AT = INPUT_AT - MOMENT_BYTES;
  private static final int UNTIL_AT = SINCE_AT - MOMENT_BYTES;

  /** What the envelope of a row that never ends adds to it. */
  public static final int LEAST_BYTES = RowLayout.HEADER_BYTES - SINCE_AT;

  private static final int SIZE_AT = RowLayout.HEADER_BYTES - Integer.BYTES;

  private Known() {}

  /** Appends a row in its envelope. {@code until} may be {@link KeptChange#NEVER}. */
  public static void wrap(
      ByteSink out,
      int flags,
      long since,
      long number,
      long until,
      long untilNumber,
      byte[] data,
      int at) {
    boolean ends = until != KeptChange.NEVER;
    int length = length(ends);
    int start = out.extend(length);
    int row = start + length;
    byte[] envelope = out.data();
    envelope[start] = (byte) length;
    envelope[start + 1] = 0;
    if (ends) {
      // Even a row that is gone at once sees itself.
      boolean lasts = compare(until, untilNumber, since, number) > 0;
      Bytes.putLong(envelope, row + UNTIL_AT, lasts ? until : since);
      Bytes.putLong(envelope, row + UNTIL_AT + Long.BYTES, lasts ? untilNumber : number + 1);
    }
    Bytes.putLong(envelope, row + SINCE_AT, since);
    Bytes.putLong(envelope, row + SINCE_AT + Long.BYTES, number);
    envelope[row + INPUT_AT] = 0;
    envelope[row + FLAGS_AT] = (byte) (ends ? flags | ENDS : flags);
    out.putRow(data, at);
    close(out, start);
  }

  private static int length(boolean ends) {
    return RowLayout.HEADER_BYTES - (ends ? UNTIL_AT : SINCE_AT);
  }

  /**
   * Appends a row's envelope for another row, which has to follow. It returns what {@link #close}
   * takes.
   */
  public static int open(ByteSink out, byte[] data, int at) {
    int start = out.size();
    int envelope = envelopeOf(data, at);
    out.put(data, envelope, at - envelope);
    return start;
  }

  public static void close(ByteSink out, int start) {
    Bytes.putInt(out.data(), start + SIZE_AT, out.size() - start);
  }

  public static int rowIn(byte[] data, int envelope) {
    return envelope + data[envelope];
  }

  public static int envelopeOf(byte[] data, int at) {
    return at - length(ends(data, at));
  }

  /** Says, in place, that the rows are of an input whose neighbours have other numbers. */
  public static Page mark(Page envelopes, int input, int flags) {
    envelopes.forEach(
        (data, envelope) -> {
          int at = rowIn(data, envelope);
          data[at + INPUT_AT] = (byte) input;
          data[at + FLAGS_AT] |= (byte) flags;
        });
    return envelopes;
  }

  public static boolean is(int flag, byte[] data, int at) {
    return (data[at + FLAGS_AT] & flag) != 0;
  }

  /** Whether it is ever replaced or deleted. */
  public static boolean ends(byte[] data, int at) {
    return is(ENDS, data, at);
  }

  public static long since(byte[] data, int at) {
    return Bytes.getLong(data, at + SINCE_AT);
  }

  public static long number(byte[] data, int at) {
    return Bytes.getLong(data, at + SINCE_AT + Long.BYTES);
  }

  public static long until(byte[] data, int at) {
    return ends(data, at) ? Bytes.getLong(data, at + UNTIL_AT) : KeptChange.NEVER;
  }

  public static long untilNumber(byte[] data, int at) {
    return Bytes.getLong(data, at + UNTIL_AT + Long.BYTES);
  }

  static int compare(long time, long number, long otherTime, long otherNumber) {
    return time != otherTime ? Long.compare(time, otherTime) : Long.compare(number, otherNumber);
  }

  static boolean hasBegun(byte[] data, int at, long time, long number) {
    return is(ALWAYS, data, at) || compare(since(data, at), number(data, at), time, number) <= 0;
  }

  static boolean hasEnded(byte[] data, int at, long time, long number) {
    return ends(data, at) && compare(until(data, at), untilNumber(data, at), time, number) <= 0;
  }

  /** Makes {@code rows} the rows in these envelopes. */
  public static RowList unwrap(Rows envelopes, RowList rows) {
    rows.clear();
    for (int row = 0; row < envelopes.size(); row++) {
      byte[] data = envelopes.data(row);
      rows.add(
          data,
          rowIn(data, envelopes.offset(row)),
          envelopes.time(row),
          envelopes.arrival(row),
          envelopes.tag(row));
    }
    return rows;
  }

  public static RowList envelopesOf(RowList rows) {
    RowList envelopes = new RowList();
    for (int row = 0; row < rows.size(); row++) {
      envelopes.add(
          rows.data(row),
          envelopeOf(rows.data(row), rows.offset(row)),
          rows.time(row),
          rows.arrival(row),
          rows.tag(row));
    }
    return envelopes;
  }

  /** The rows in these envelopes, as a view. */
  public static Rows inside(Rows envelopes) {
    return new Rows() {
      @Override
      public int size() {
        return envelopes.size();
      }

      @Override
      public byte[] data(int row) {
        return envelopes.data(row);
      }

      @Override
      public int offset(int row) {
        return rowIn(envelopes.data(row), envelopes.offset(row));
      }

      @Override
      public long time(int row) {
        return envelopes.time(row);
      }

      @Override
      public long arrival(int row) {
        return envelopes.arrival(row);
      }

      @Override
      public int tag(int row) {
        return envelopes.tag(row);
      }
    };
  }

  /**
   * Puts the tied rows of each input in the order in which they became known, which is that of
   * arrival online.
   */
  public static RowList sortTies(RowList rows) {
    int row = 1;
    while (row < rows.size() && !(isTied(rows, row) && rank(rows, row) < rank(rows, row - 1))) {
      row++;
    }
    if (row >= rows.size()) {
      return rows;
    }
    int[] runs = new int[rows.size()];
    for (int next = 1; next < runs.length; next++) {
      runs[next] = isTied(rows, next) ? runs[next - 1] : next;
    }
    return rows.sorted(
        (a, b) ->
            runs[a] != runs[b]
                ? Integer.compare(runs[a], runs[b])
                : Long.compare(rank(rows, a), rank(rows, b)));
  }

  private static boolean isTied(RowList rows, int row) {
    return rows.time(row) == rows.time(row - 1)
        && rows.tag(row) == rows.tag(row - 1)
        && rows.data(row)[rows.offset(row) + INPUT_AT]
            == rows.data(row - 1)[rows.offset(row - 1) + INPUT_AT];
  }

  private static long rank(RowList rows, int row) {
    return is(ALWAYS | PLACED, rows.data(row), rows.offset(row))
        ? Long.MIN_VALUE
        : since(rows.data(row), rows.offset(row));
  }
}
