/** Where shards run: their measured loads, and the moves that even them out. */
@NullMarked
package io.windrow.sharding.placement;

import org.jspecify.annotations.NullMarked;
