package io.windrow.window.shard;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.timeline.Indexer;
import io.windrow.storage.table.DiskTables;
import io.windrow.window.transfer.Depot;
import java.time.Clock;
import java.util.function.Supplier;

/**
 * What a node gives its shards.
 *
 * @param catalog the node's current catalog
 */
public record ShardContext(
    Supplier<Catalog> catalog,
    Indexer.Factory indexers,
    Clock clock,
    NodeMemory memory,
    DiskTables disk,
    Hosting hosting,
    Depot depot) {}
