package io.windrow.window.shard;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.timeline.Indexer;
import io.windrow.storage.segment.Merging;
import io.windrow.storage.table.DiskTables;
import io.windrow.window.transfer.Depot;
import java.time.Clock;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;

/**
 * What a node gives its shards.
 *
 * @param catalog the node's current catalog
 * @param stampAfter gives a new arrival stamp above another
 * @param budget the heap for all that is held only for a while
 */
public record ShardContext(
    Supplier<Catalog> catalog,
    Indexer.Factory indexers,
    Clock clock,
    NodeMemory memory,
    MemoryBudget budget,
    Merging merging,
    DiskTables disk,
    Hosting hosting,
    Depot depot,
    LongUnaryOperator stampAfter) {
  /** As {@link Hosting#shards}. */
  public int shards() {
    return hosting.shards();
  }
}
