/** The entities of the keys that have earned one, and the choice of those keys. */
@NullMarked
package io.windrow.window.key;

import org.jspecify.annotations.NullMarked;
