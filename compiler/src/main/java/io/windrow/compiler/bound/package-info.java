/**
 * The bound tree: a query with every name looked up and every type known. Each column is a symbol
 * that is unique in its query, so a relation only ever adds symbols.
 */
@NullMarked
package io.windrow.compiler.bound;

import org.jspecify.annotations.NullMarked;
