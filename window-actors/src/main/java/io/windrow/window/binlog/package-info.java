/**
 * The binlog entity of a shard: it persists writes in batches, forwards them to other shards until
 * confirmed, lends keys to their entities, and snapshots in chunks.
 */
@NullMarked
package io.windrow.window.binlog;

import org.jspecify.annotations.NullMarked;
