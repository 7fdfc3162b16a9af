package io.windrow.window.protocol;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.KeptChange;
import java.util.List;

/**
 * Changes to indexes, as they are sent, persisted and applied. Each entry is its kind, an index id,
 * a key, a time and an arrival; an insert also has its row.
 */
public final class Entries {
  /** The order is stored. */
  public enum Kind {
    INSERT,
    DELETE,
    /** Removes every row of the index that arrived before the entry's arrival, now or later. */
    TRUNCATE,
    /** Belongs to no index. Its key is an idempotency key with its {@link Receipt}. */
    RECEIPT,
    /** Inserts a row of a load. The load's id comes before the row. */
    STAGE,
    /** Makes the rows of a load like any other. Its time is the load's id. */
    ADOPT,
    /** Belongs to no index, and has a source's id in its place. Its key is an {@link Offset}. */
    OFFSET,
    /** A DELETE that the next entry replaces in its key. No reader sees one without the other. */
    REPLACE,
    /** Belongs to no index, and has a table's id in its place. It is a {@link KeptChange}. */
    KEEP,
    /** Belongs to no index. The history up to the offset that is its time is in files. */
    FILED;

    public boolean hasIndex() {
      return this != RECEIPT && this != OFFSET && this != KEEP && this != FILED;
    }

    boolean hasRow() {
      return this == INSERT || this == STAGE;
    }
  }

  private static final List<Kind> KINDS = List.of(Kind.values());

  private final ByteSource in;
  private Kind kind = Kind.INSERT;
  private long indexId;
  private Key key = new Key(new byte[0]);
  private long time;
  private long arrival;
  private long load;
  private int rowAt;

  /** A reader, before its first entry. */
  public Entries(byte[] bytes) {
    in = new ByteSource(bytes);
  }

  /** Appends an entry. The caller appends what follows it in an INSERT or a STAGE. */
  public static void write(
      ByteSink out, Kind kind, long indexId, Key key, long time, long arrival) {
    out.putByte(KINDS.indexOf(kind));
    out.putVarLong(indexId);
    out.putSized(key.bytes());
    out.putLong(time);
    out.putLong(arrival);
  }

  public static void keep(ByteSink out, long tableId, KeptChange change) {
    write(out, Kind.KEEP, tableId, new Key(change.row()), change.deletedAt(), change.stamp());
  }

  public boolean next() {
    if (!in.hasMore()) {
      return false;
    }
    kind = KINDS.get(in.getByte());
    indexId = in.getVarLong();
    key = new Key(in.getSized());
    time = in.getLong();
    arrival = in.getLong();
    load = kind == Kind.STAGE ? in.getVarLong() : time;
    rowAt = kind.hasRow() ? in.skipRow() : -1;
    return true;
  }

  public Kind kind() {
    return kind;
  }

  public long indexId() {
    return indexId;
  }

  public Key key() {
    return key;
  }

  public long time() {
    return time;
  }

  public long arrival() {
    return arrival;
  }

  /** The load of a STAGE or an ADOPT. */
  public long load() {
    return load;
  }

  public byte[] data() {
    return in.data();
  }

  public int rowAt() {
    return rowAt;
  }

  /** What a KEEP has. */
  public KeptChange kept() {
    return new KeptChange(arrival, time, key.bytes());
  }
}
