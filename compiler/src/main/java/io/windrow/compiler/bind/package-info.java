/**
 * Syntax tree to bound tree: looks up tables, columns, windows and functions, inserts casts and
 * folds constants. Every error has a position.
 */
@NullMarked
package io.windrow.compiler.bind;

import org.jspecify.annotations.NullMarked;
