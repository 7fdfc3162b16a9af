/** Routes writes to binlogs and reads to keys and shards, wherever they are. */
@NullMarked
package io.windrow.sharding.routing;

import org.jspecify.annotations.NullMarked;
