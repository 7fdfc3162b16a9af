/** Carries messages between nodes that are too large for one frame of Pekko's remoting. */
@NullMarked
package io.windrow.window.transfer;

import org.jspecify.annotations.NullMarked;
