/** What the commands share in talking to a terminal: errors, tables and progress. */
@NullMarked
package io.windrow.ops.console;

import org.jspecify.annotations.NullMarked;
