/**
 * Disk tables: one RocksDB database with a column family per index, whose rows are ordered by
 * shard, key and time.
 */
@NullMarked
package io.windrow.storage.table;

import org.jspecify.annotations.NullMarked;
