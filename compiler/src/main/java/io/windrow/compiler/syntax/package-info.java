/**
 * The syntax tree: what a statement says, with the position of each part and before any name is
 * looked up.
 */
@NullMarked
package io.windrow.compiler.syntax;

import org.jspecify.annotations.NullMarked;
