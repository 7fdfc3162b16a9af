/** Describes plans as trees of text, for EXPLAIN. */
@NullMarked
package io.windrow.execution.explain;

import org.jspecify.annotations.NullMarked;
