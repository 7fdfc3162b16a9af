/**
 * The one exception that callers see, with a stable code and a source position, and the limits that
 * raise it.
 */
@NullMarked
package io.windrow.core.error;

import org.jspecify.annotations.NullMarked;
