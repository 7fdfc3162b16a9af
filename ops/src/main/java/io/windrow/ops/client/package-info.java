/** The HTTP API as the commands call it. */
@NullMarked
package io.windrow.ops.client;

import org.jspecify.annotations.NullMarked;
