/** The one budget for the heap that calls, queries and merges fill for a while. */
@NullMarked
package io.windrow.core.memory;

import org.jspecify.annotations.NullMarked;
