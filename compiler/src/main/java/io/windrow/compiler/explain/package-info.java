/** Describes plans as trees of text, for EXPLAIN. */
@NullMarked
package io.windrow.compiler.explain;

import org.jspecify.annotations.NullMarked;
