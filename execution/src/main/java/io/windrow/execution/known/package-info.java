/**
 * Frames and matches as of a row's own moment: without the rows that were not known yet, and
 * without the versions that had been replaced.
 */
@NullMarked
package io.windrow.execution.known;

import org.jspecify.annotations.NullMarked;
