package io.windrow.storage.index;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Load;
import io.windrow.core.catalog.Table;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What a reader knows from the catalog, and the shard may not yet: these loads count, and the rows
 * that arrived before {@code floor} are overwritten.
 */
public record Sight(Set<Long> loads, long floor) {
  /** The rows as the shard's own events leave them. */
  public static final Sight PLAIN = new Sight(Set.of(), Long.MIN_VALUE);

  public static Sight of(Catalog catalog, long databaseId, long indexId) {
    List<Load> settling = catalog.loads().settling(databaseId);
    if (settling.isEmpty()) {
      return PLAIN;
    }
    long tableId = catalog.findTableOfIndex(indexId).map(Table::id).orElse(-1L);
    List<Load> own = settling.stream().filter(load -> load.tableId() == tableId).toList();
    return new Sight(
        own.stream().map(Load::id).collect(Collectors.toSet()),
        own.stream()
            .filter(Load::overwrites)
            .mapToLong(Load::firstArrival)
            .max()
            .orElse(Long.MIN_VALUE));
  }
}
