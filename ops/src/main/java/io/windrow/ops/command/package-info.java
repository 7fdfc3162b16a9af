/** The commands that run a node, a backfill and the checks around them. */
@NullMarked
package io.windrow.ops.command;

import org.jspecify.annotations.NullMarked;
