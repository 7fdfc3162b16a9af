/**
 * Sums of floating numbers without rounding, so that the order of adding, removing and merging
 * cannot change a bit of the result.
 */
@NullMarked
package io.windrow.core.exact;

import org.jspecify.annotations.NullMarked;
