package io.windrow.window.shard;

import static java.util.Objects.requireNonNull;

import io.windrow.storage.snapshot.SnapshotReader;
import io.windrow.storage.snapshot.SnapshotWriter;
import io.windrow.window.protocol.BinlogMessage.Forwarded;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * The entries that this shard has persisted for others, until they confirm. Each target gets them
 * in the order of their offsets and skips what it has, so each is applied exactly once.
 */
public final class Outbox {
  private static final int MOST_BYTES_PER_MESSAGE = 1 << 20;

  private final Map<Integer, Deque<Forwarded>> waiting = new TreeMap<>();
  private long bytes;

  void add(int target, Forwarded parcel) {
    waiting.computeIfAbsent(target, unused -> new ArrayDeque<>()).add(parcel);
    bytes += parcel.entries().length;
  }

  public void confirm(int target, long offset) {
    waiting.computeIfPresent(
        target,
        (unused, parcels) -> {
          while (!parcels.isEmpty() && parcels.element().offset() <= offset) {
            bytes -= parcels.remove().entries().length;
          }
          return parcels.isEmpty() ? null : parcels;
        });
  }

  public long bytes() {
    return bytes;
  }

  /** A view of the shards that have yet to confirm something. */
  public Set<Integer> targets() {
    return Collections.unmodifiableSet(waiting.keySet());
  }

  /** Whether the target has confirmed everything up to the offset. */
  public boolean isConfirmed(int target, long offset) {
    Deque<Forwarded> parcels = waiting.get(target);
    return parcels == null || parcels.element().offset() > offset;
  }

  /** The oldest parcels for a target: at least one, and as many as fit a message. */
  public List<Forwarded> next(int target) {
    List<Forwarded> next = new ArrayList<>();
    long size = 0;
    for (Forwarded parcel : requireNonNull(waiting.get(target))) {
      size += parcel.entries().length;
      if (!next.isEmpty() && size > MOST_BYTES_PER_MESSAGE) {
        break;
      }
      next.add(parcel);
    }
    return next;
  }

  void save(SnapshotWriter out) {
    out.putLong(waiting.values().stream().mapToLong(Deque::size).sum());
    waiting.forEach(
        (target, parcels) ->
            parcels.forEach(
                parcel -> {
                  out.putLong(target);
                  out.putLong(parcel.offset());
                  out.putSized(parcel.entries(), parcel.entries().length);
                }));
  }

  void restore(SnapshotReader in) {
    for (long left = in.getLong(); left > 0; left--) {
      add((int) in.getLong(), new Forwarded(in.getLong(), in.getSized()));
    }
  }
}
