/** The Pekko Persistence plugins over RocksDB: a journal and a snapshot store for one node. */
@NullMarked
package io.windrow.storage.journal;

import org.jspecify.annotations.NullMarked;
