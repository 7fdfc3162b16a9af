package io.windrow.window.shard;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Item;
import io.windrow.storage.snapshot.SnapshotReader;
import io.windrow.storage.snapshot.SnapshotWriter;
import io.windrow.window.protocol.Offset;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The offsets of the sources that belong to a shard. */
public final class Offsets {
  private final Map<Long, Map<Integer, Offset>> bySource = new TreeMap<>();

  /** A copy, by partition. */
  public Map<Integer, Offset> of(long sourceId) {
    return new TreeMap<>(bySource.getOrDefault(sourceId, Map.of()));
  }

  void add(long sourceId, byte[] encoded) {
    Offset offset = Offset.decode(encoded);
    bySource.computeIfAbsent(sourceId, unused -> new TreeMap<>()).put(offset.partition(), offset);
  }

  /** It leaves out the sources that were dropped. */
  void save(SnapshotWriter out, Catalog catalog) {
    Set<Long> sources =
        catalog.items(Item.Kind.SOURCE).stream().map(Item::id).collect(Collectors.toSet());
    bySource.keySet().removeIf(id -> id <= catalog.version() && !sources.contains(id));
    out.putLong(bySource.values().stream().mapToLong(Map::size).sum());
    bySource.forEach(
        (id, offsets) ->
            offsets
                .values()
                .forEach(
                    offset -> {
                      byte[] encoded = offset.encode();
                      out.putLong(id);
                      out.putSized(encoded, encoded.length);
                    }));
  }

  void restore(SnapshotReader in) {
    for (long left = in.getLong(); left > 0; left--) {
      add(in.getLong(), in.getSized());
    }
  }
}
