/** The suites that measure backfills. */
@NullMarked
package io.windrow.benchmarks.offline;

import org.jspecify.annotations.NullMarked;
