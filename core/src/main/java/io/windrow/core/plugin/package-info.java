/** Users' functions, loaded from the jars of the plugin folder. */
@NullMarked
package io.windrow.core.plugin;

import org.jspecify.annotations.NullMarked;
