/**
 * The front door of the compiler: SQL text to syntax tree, to bound tree, to a plan with its
 * generated classes. It knows nothing of actors or files.
 */
@NullMarked
package io.windrow.compiler;

import org.jspecify.annotations.NullMarked;
