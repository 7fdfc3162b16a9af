/**
 * Threads and time quotas for the work that grows with the data, so that requests do not wait for
 * it.
 */
@NullMarked
package io.windrow.core.work;

import org.jspecify.annotations.NullMarked;
