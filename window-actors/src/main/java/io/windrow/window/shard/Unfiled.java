package io.windrow.window.shard;

import io.windrow.core.row.ByteSink;
import io.windrow.storage.snapshot.SnapshotReader;
import io.windrow.storage.snapshot.SnapshotWriter;
import io.windrow.window.protocol.Entries;
import java.util.ArrayDeque;
import java.util.Deque;

/** The history that a shard's events have added, until it is in the offline tables. */
public final class Unfiled {
  /** Entries, and the offset of their event. */
  private record Run(long offset, ByteSink entries) {}

  private final Deque<Run> runs = new ArrayDeque<>();
  private long bytes;

  void add(long offset, Entries entry) {
    if (runs.isEmpty() || runs.getLast().offset() != offset) {
      runs.add(new Run(offset, new ByteSink(0)));
    }
    ByteSink entries = runs.getLast().entries();
    bytes -= entries.size();
    Entries.keep(entries, entry.indexId(), entry.kept());
    bytes += entries.size();
  }

  void filed(long offset) {
    while (!runs.isEmpty() && runs.element().offset() <= offset) {
      bytes -= runs.remove().entries().size();
    }
  }

  public long bytes() {
    return bytes;
  }

  public byte[] entries() {
    ByteSink all = new ByteSink(Math.toIntExact(bytes));
    runs.forEach(run -> all.put(run.entries().data(), 0, run.entries().size()));
    return all.data();
  }

  void save(SnapshotWriter out) {
    out.putLong(runs.size());
    for (Run run : runs) {
      out.putLong(run.offset());
      out.putSized(run.entries().data(), run.entries().size());
    }
  }

  void restore(SnapshotReader in) {
    for (long left = in.getLong(); left > 0; left--) {
      long offset = in.getLong();
      for (Entries entry = new Entries(in.getSized()); entry.next(); ) {
        add(offset, entry);
      }
    }
  }
}
