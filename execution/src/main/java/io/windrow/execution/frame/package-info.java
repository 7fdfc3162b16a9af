/**
 * The drivers that move frames over rows: backwards from one request, or sliding along a key's
 * whole history. Both feed the same accumulators.
 */
@NullMarked
package io.windrow.execution.frame;

import org.jspecify.annotations.NullMarked;
