/**
 * A key's rows in one index, ordered by time and arrival, and the contracts by which compiled plans
 * read them.
 */
@NullMarked
package io.windrow.core.timeline;

import org.jspecify.annotations.NullMarked;
