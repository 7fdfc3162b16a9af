/** Runs statements. Each has one handler, and the handlers are grouped by what they act on. */
@NullMarked
package io.windrow.runtime.statement;

import org.jspecify.annotations.NullMarked;
