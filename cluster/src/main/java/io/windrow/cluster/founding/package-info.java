/** How a node joins its cluster, or founds one: a keyspace has at most one cluster that serves. */
@NullMarked
package io.windrow.cluster.founding;

import org.jspecify.annotations.NullMarked;
