/** Windrow inside your own JVM. This package is public, and is kept compatible. */
@NullMarked
package io.windrow.api;

import org.jspecify.annotations.NullMarked;
