/**
 * Reads where a shard is: in place or through a key's window, and on the thread that suits their
 * cost.
 */
@NullMarked
package io.windrow.window.read;

import org.jspecify.annotations.NullMarked;
