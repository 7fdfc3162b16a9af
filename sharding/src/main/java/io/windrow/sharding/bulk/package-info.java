/**
 * Loads, index builds and restores. Each stores its rows where no reader sees them, and one change
 * of the catalog makes them count.
 */
@NullMarked
package io.windrow.sharding.bulk;

import org.jspecify.annotations.NullMarked;
