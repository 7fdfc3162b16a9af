/** What nodes do together: joining, the lease that fences a lost node, and calls to each other. */
@NullMarked
package io.windrow.sharding.cluster;

import org.jspecify.annotations.NullMarked;
