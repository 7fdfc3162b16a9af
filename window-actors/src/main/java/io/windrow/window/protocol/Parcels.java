package io.windrow.window.protocol;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Key;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Collects entries by the shard that they are for. */
public final class Parcels {
  private final Map<Integer, ByteSink> byShard = new TreeMap<>();

  private final long load;

  public Parcels() {
    this(0);
  }

  /** For the rows of a load. */
  public Parcels(long load) {
    this.load = load;
  }

  public ByteSink of(int shard) {
    return byShard.computeIfAbsent(shard, unused -> new ByteSink(128));
  }

  /** Adds the entry that inserts, stages or deletes a row in an index. */
  public void add(
      int shard,
      Entries.Kind kind,
      long indexId,
      Key key,
      long time,
      long arrival,
      byte[] data,
      int at) {
    ByteSink out = of(shard);
    Entries.write(out, kind, indexId, key, time, arrival);
    if (kind == Entries.Kind.STAGE) {
      out.putVarLong(load);
    }
    if (kind.hasRow()) {
      out.putRow(data, at);
    }
  }

  public List<Parcel> toList() {
    return byShard.entrySet().stream()
        .map(entry -> new Parcel(entry.getKey(), entry.getValue().toArray()))
        .toList();
  }
}
