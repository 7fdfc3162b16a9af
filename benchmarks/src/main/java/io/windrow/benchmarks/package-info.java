/**
 * Runs each suite of measurements in a JVM of its own, and puts its tables into the performance
 * page.
 */
@NullMarked
package io.windrow.benchmarks;

import org.jspecify.annotations.NullMarked;
