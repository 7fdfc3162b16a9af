package io.windrow.window.shard;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.timeline.Indexer;
import java.time.Clock;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * What a node gives its shards.
 *
 * @param catalog the node's current catalog
 * @param memory the bytes of heap that all the node's shards hold
 */
public record ShardContext(
    Supplier<Catalog> catalog, Indexer.Factory indexers, Clock clock, AtomicLong memory) {}
