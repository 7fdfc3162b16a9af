/**
 * The built-in scalar functions and operators, as plain Java. On data that they cannot use they
 * give NULL, and never throw.
 */
@NullMarked
package io.windrow.core.function.scalar;

import org.jspecify.annotations.NullMarked;
