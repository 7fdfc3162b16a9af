package io.windrow.core.catalog;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The loads of one version of the catalog: those under way, and the last few of each table. */
public final class Loads {
  /** So many adopted loads of a table stay in the catalog, for the scans that began before them. */
  public static final int REMEMBERED = 32;

  private final List<Load> all;
  private final Map<Long, Long> epochs = new HashMap<>();
  private final ListMultimap<Long, Load> settling = ArrayListMultimap.create();

  Loads(List<Item> items, Map<Long, Table> tables) {
    all = items.stream().map(Load::of).toList();
    for (Load load : all) {
      Table table = tables.get(load.tableId());
      if (table != null && load.isCommitted() && load.isStaged()) {
        epochs.merge(table.database().id(), load.committedAt(), Math::max);
        if (!load.adopted()) {
          settling.put(table.database().id(), load);
        }
      }
    }
  }

  /** Changes with each commit in the database. Reads that agree on it see the same loads. */
  public long epoch(long databaseId) {
    return epochs.isEmpty() ? 0 : epochs.getOrDefault(databaseId, 0L);
  }

  /** The loads of a database that count, though a shard may still have their rows aside. */
  public List<Load> settling(long databaseId) {
    return settling.isEmpty() ? List.of() : settling.get(databaseId);
  }

  /** Those that the shards have not adopted yet. */
  public List<Load> unfinished() {
    return all.stream().filter(load -> !load.adopted()).toList();
  }

  public Optional<Load> find(long id) {
    return all.stream().filter(load -> load.id() == id).findFirst();
  }

  public List<Load> of(long tableId) {
    return all.stream().filter(load -> load.tableId() == tableId).toList();
  }
}
