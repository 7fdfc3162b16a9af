/**
 * What a node knows about databases, tables, indexes and deployments, as immutable values. Ids come
 * from one sequence and are never reused.
 */
@NullMarked
package io.windrow.core.catalog;

import org.jspecify.annotations.NullMarked;
