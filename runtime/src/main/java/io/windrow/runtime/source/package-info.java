/** Sources, which keep a table filled from a Kafka topic. */
@NullMarked
package io.windrow.runtime.source;

import org.jspecify.annotations.NullMarked;
