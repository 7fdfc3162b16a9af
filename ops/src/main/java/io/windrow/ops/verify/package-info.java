/**
 * Proof that a script serves what it backfills: its files are replayed through a real node, and
 * every value is compared.
 */
@NullMarked
package io.windrow.ops.verify;

import org.jspecify.annotations.NullMarked;
