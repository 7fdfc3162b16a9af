package io.windrow.window.shard;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Table;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.storage.segment.Merging;
import io.windrow.storage.table.DiskTables;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;

/** A shard's state without a node around it. Its tails are tiny, and its merges run at once. */
public final class TestShard {
  private TestShard() {}

  /** Shard 0 of a catalog with just this table. {@code disk} may be null for a memory table. */
  public static ShardState empty(Table table, DiskTables disk, Hosting hosting) {
    Catalog catalog =
        new Catalog(9, List.of(table.database()), List.of(table), List.of(), List.of());
    return empty(() -> catalog, disk, hosting);
  }

  static ShardState empty(Supplier<Catalog> catalog, DiskTables disk, Hosting hosting) {
    hosting.useShards(32);
    MemoryBudget budget = new MemoryBudget(0);
    return new ShardState(
        0,
        new ShardContext(
            catalog,
            null,
            Clock.systemUTC(),
            new NodeMemory(1L << 40, 0),
            budget,
            new Merging(
                Runnable::run, budget, () -> 1 << 12, 1 << 20, Duration.ofMinutes(1), () -> false),
            disk,
            hosting,
            null,
            last -> last + 1));
  }
}
