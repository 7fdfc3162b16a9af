package io.windrow.window.shard;

import io.windrow.core.row.Key;
import io.windrow.core.timeline.Place;
import io.windrow.storage.index.IndexStore;
import io.windrow.storage.index.MemoryIndex;
import io.windrow.window.protocol.Entries;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The keys of a shard that have an entity. Only the binlog changes it, and any thread may {@link
 * #find}.
 */
public final class ActiveKeys {
  /** A change, which the key's followers hear of when the event is whole. */
  private record Unpublished(ActiveKey key, long indexId, Place first, Place last) {}

  private final Indexes indexes;
  private final Map<Long, Map<Key, ActiveKey>> byDatabase = new ConcurrentHashMap<>();
  private final List<Unpublished> changes = new ArrayList<>();

  ActiveKeys(Indexes indexes) {
    this.indexes = indexes;
  }

  private Map<Key, ActiveKey> of(long databaseId) {
    return byDatabase.getOrDefault(databaseId, Map.of());
  }

  public @Nullable ActiveKey find(long databaseId, Key key) {
    ActiveKey found = byDatabase.isEmpty() ? null : of(databaseId).get(key);
    return found == null || found.isRetired() ? null : found;
  }

  /** A key's next entity may claim it before the end of the last one is known here. */
  public ActiveKey claim(long databaseId, Key key, LongConsumer wantsWindow) {
    ActiveKey fresh = new ActiveKey(key, indexes, wantsWindow);
    fresh.settle();
    Optional.ofNullable(
            byDatabase
                .computeIfAbsent(databaseId, unused -> new ConcurrentHashMap<>())
                .put(key, fresh))
        .ifPresent(ActiveKey::retire);
    return fresh;
  }

  public void release(long databaseId, Key key, ActiveKey claimed) {
    claimed.retire();
    byDatabase.computeIfPresent(
        databaseId, (id, keys) -> keys.remove(key, claimed) && keys.isEmpty() ? null : keys);
  }

  /** The index has taken an INSERT, a DELETE or a REPLACE. */
  void applied(Entries entry, IndexStore index) {
    ActiveKey key =
        byDatabase.isEmpty() ? null : of(index.table().database().id()).get(entry.key());
    if (key == null) {
      return;
    }
    key.change(
        entry.indexId(),
        window -> {
          if (entry.kind() == Entries.Kind.INSERT) {
            window.insert(entry.time(), entry.arrival(), entry.data(), entry.rowAt());
          } else {
            ActiveKey.removeExpired(window, index.expiry());
            window.remove(entry.time(), entry.arrival());
          }
        });
    Place place = new Place(entry.time(), entry.arrival());
    if (index instanceof MemoryIndex && index.table().hasPrimaryKey()) {
      // Or a read could find one version in a bucket, and the other as a row.
      key.changes().publish(entry.indexId(), place, place);
    } else {
      changes.add(new Unpublished(key, entry.indexId(), place, place));
    }
  }

  /** Any row of the index may have changed. */
  void replaced(long databaseId, long indexId) {
    for (ActiveKey key : of(databaseId).values()) {
      key.dropWindow(indexId);
      changes.add(new Unpublished(key, indexId, Place.FIRST, Place.LAST));
    }
  }

  IndexStore.Removals removals(long databaseId, long indexId) {
    return (key, first, last) ->
        Optional.ofNullable(of(databaseId).get(key))
            .ifPresent(active -> changes.add(new Unpublished(active, indexId, first, last)));
  }

  void publish() {
    changes.forEach(
        change -> change.key().changes().publish(change.indexId(), change.first(), change.last()));
    changes.clear();
  }

  void forEach(Consumer<ActiveKey> action) {
    byDatabase.values().forEach(keys -> keys.values().forEach(action));
  }

  void retireAll() {
    forEach(ActiveKey::retire);
    byDatabase.clear();
  }
}
