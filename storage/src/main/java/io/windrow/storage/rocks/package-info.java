/**
 * One embedded RocksDB per actor system: its options, its format version, and the thread that
 * commits writes in groups.
 */
@NullMarked
package io.windrow.storage.rocks;

import org.jspecify.annotations.NullMarked;
