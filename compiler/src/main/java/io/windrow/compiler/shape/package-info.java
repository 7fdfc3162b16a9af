/**
 * Takes the logical plan apart for those who plan or judge it: the path of a row, the sides of a
 * window or a join, and the parts of ON.
 */
@NullMarked
package io.windrow.compiler.shape;

import org.jspecify.annotations.NullMarked;
