/**
 * Derives serving from the logical plan. Each {@link io.windrow.compiler.serving.Rule} says when it
 * holds; what no rule covers is gathered and computed as a backfill would, or refused.
 */
@NullMarked
package io.windrow.compiler.serving;

import org.jspecify.annotations.NullMarked;
