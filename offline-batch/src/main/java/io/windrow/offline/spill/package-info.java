/**
 * Holds a job's intermediate bytes in memory while a budget lasts, and in a temporary file after
 * that.
 */
@NullMarked
package io.windrow.offline.spill;

import org.jspecify.annotations.NullMarked;
