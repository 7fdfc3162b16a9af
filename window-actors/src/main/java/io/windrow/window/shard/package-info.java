/**
 * A shard's state as plain classes with one writer: its indexes, its keys at rest and in use, and
 * what it still has to forward.
 */
@NullMarked
package io.windrow.window.shard;

import org.jspecify.annotations.NullMarked;
