/**
 * A shard's rows of one index in memory: immutable segments that are read in place, a tail of
 * skiplists for recent rows, and the merges that keep the segments few.
 */
@NullMarked
package io.windrow.storage.segment;

import org.jspecify.annotations.NullMarked;
