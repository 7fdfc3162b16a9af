/**
 * How a function is declared, be it built in or a user's. This package is public, and is kept
 * compatible.
 */
@NullMarked
package io.windrow.api.function;

import org.jspecify.annotations.NullMarked;
