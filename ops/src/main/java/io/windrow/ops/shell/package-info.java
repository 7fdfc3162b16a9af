/** The sql command: scripts and an interactive shell, against a running node or one of its own. */
@NullMarked
package io.windrow.ops.shell;

import org.jspecify.annotations.NullMarked;
