/** Reaching Cassandra: its addresses, and the keyspace with its tables. */
@NullMarked
package io.windrow.cluster.cassandra;

import org.jspecify.annotations.NullMarked;
