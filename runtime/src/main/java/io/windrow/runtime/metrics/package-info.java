/** What a node measures about itself, for Prometheus. */
@NullMarked
package io.windrow.runtime.metrics;

import org.jspecify.annotations.NullMarked;
