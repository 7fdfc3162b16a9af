/** Finds the rows of one key that a row joins with. Backfills and requests use the same matcher. */
@NullMarked
package io.windrow.execution.join;

import org.jspecify.annotations.NullMarked;
