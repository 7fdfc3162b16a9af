/**
 * One shard's part of an index, in memory or on disk, with the rows of loads kept aside until they
 * count.
 */
@NullMarked
package io.windrow.storage.index;

import org.jspecify.annotations.NullMarked;
