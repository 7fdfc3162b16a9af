package io.windrow.window.shard;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Table;
import io.windrow.storage.table.DiskTables;
import java.time.Clock;
import java.util.List;

/** A shard's state without a node around it. */
public final class TestShard {
  private TestShard() {}

  /** Shard 0 of a catalog with just this table. {@code disk} may be null for a memory table. */
  public static ShardState empty(Table table, DiskTables disk, Hosting hosting) {
    Catalog catalog =
        new Catalog(9, List.of(table.database()), List.of(table), List.of(), List.of());
    return new ShardState(
        0,
        new ShardContext(
            () -> catalog,
            null,
            Clock.systemUTC(),
            new NodeMemory(Long.MAX_VALUE),
            disk,
            hosting,
            null));
  }
}
