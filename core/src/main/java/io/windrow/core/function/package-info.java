/**
 * Scalar functions, operators and casts: how they are declared, and how a call finds its Java
 * method.
 */
@NullMarked
package io.windrow.core.function;

import org.jspecify.annotations.NullMarked;
