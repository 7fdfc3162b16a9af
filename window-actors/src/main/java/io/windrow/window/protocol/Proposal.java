package io.windrow.window.protocol;

import io.windrow.core.error.Limits;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.RowLayout;
import java.util.ArrayList;
import java.util.List;

/**
 * A change whose outcome depends on the stored rows. The binlog of its key in the table's first
 * index turns it into {@link Entries}. It is never stored.
 *
 * @param value a moment or a stamp, as its kind says
 * @param other a second row, or nothing
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Proposal(Kind kind, long arrival, long value, byte[] data, int at, byte[] other) {
  /** The shard of a {@link Parcel} of proposals. No store has it. */
  public static final int SHARD = Limits.SHARDS;

  /** The reply to proposals of which none was carried out, since a row is not the expected one. */
  public static final long CONFLICT = -1;

  private static final byte[] NONE = {};

  public enum Kind {
    /** Replaces the row of its primary key. */
    PUT,
    PUT_IF_ABSENT,
    /** A PUT that gives way to later arrivals. Rows that arrived before its value do not count. */
    LOAD,
    /** A PUT that keeps the columns which the other row, a bit set, names. */
    PATCH,
    /** A PUT that expects to replace the other row. */
    UPDATE,
    /** Deletes the row of its primary key, at the moment that is its value. */
    REMOVE,
    /** The same, if that is this row. */
    DELETE;

    private static final List<Kind> ALL = List.of(values());
  }

  public static Proposal of(Kind kind, long arrival, long value, byte[] data, int at) {
    return new Proposal(kind, arrival, value, data, at, NONE);
  }

  public int bytes() {
    return RowLayout.size(data, at) + other.length;
  }

  public void write(ByteSink out) {
    out.putByte(Kind.ALL.indexOf(kind));
    out.putLong(arrival);
    out.putLong(value);
    out.putRow(data, at);
    out.putSized(other);
  }

  public static List<Proposal> read(byte[] bytes) {
    List<Proposal> all = new ArrayList<>();
    for (ByteSource in = new ByteSource(bytes); in.hasMore(); ) {
      all.add(
          new Proposal(
              Kind.ALL.get(in.getByte()),
              in.getLong(),
              in.getLong(),
              bytes,
              in.skipRow(),
              in.getSized()));
    }
    return all;
  }
}
