/** The suites that measure a node. */
@NullMarked
package io.windrow.benchmarks.online;

import org.jspecify.annotations.NullMarked;
