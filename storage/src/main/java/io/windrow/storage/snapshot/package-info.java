/**
 * How a shard is stored in chunks, of which a snapshot writes only those that the last one lacks.
 */
@NullMarked
package io.windrow.storage.snapshot;

import org.jspecify.annotations.NullMarked;
