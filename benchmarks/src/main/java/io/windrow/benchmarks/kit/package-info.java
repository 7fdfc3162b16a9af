/** What the suites share: timing, tables, generated data, and the peers. */
@NullMarked
package io.windrow.benchmarks.kit;

import org.jspecify.annotations.NullMarked;
