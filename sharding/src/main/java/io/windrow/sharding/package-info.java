/**
 * The online store of a node: its actor system, its shards and its catalog, started in the right
 * order.
 */
@NullMarked
package io.windrow.sharding;

import org.jspecify.annotations.NullMarked;
