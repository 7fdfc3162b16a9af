/**
 * The one analysis of why serving could differ from a backfill. It takes rows to arrive in the
 * order of their event time, and requests to be made as their rows happen.
 */
@NullMarked
package io.windrow.compiler.hazard;

import org.jspecify.annotations.NullMarked;
