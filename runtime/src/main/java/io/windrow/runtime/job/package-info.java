/**
 * Loads and exports as jobs: they run in the background, can be watched and stopped, and are
 * remembered across restarts.
 */
@NullMarked
package io.windrow.runtime.job;

import org.jspecify.annotations.NullMarked;
