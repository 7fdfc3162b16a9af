/** The deployments of a node: compiled once from their SQL, and ready to serve. */
@NullMarked
package io.windrow.sharding.request;

import org.jspecify.annotations.NullMarked;
