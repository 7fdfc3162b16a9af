/** Debezium's change events, as Kafka Connect's JSON converter writes them. */
@NullMarked
package io.windrow.formats.debezium;

import org.jspecify.annotations.NullMarked;
