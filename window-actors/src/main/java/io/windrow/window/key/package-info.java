/**
 * The entity of a key in use. It holds that key's timelines from every table, and runs fragments on
 * them.
 */
@NullMarked
package io.windrow.window.key;

import org.jspecify.annotations.NullMarked;
