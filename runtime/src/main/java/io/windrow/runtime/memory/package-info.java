/** The limit on the heap that stored rows may take, and the alert before it is reached. */
@NullMarked
package io.windrow.runtime.memory;

import org.jspecify.annotations.NullMarked;
