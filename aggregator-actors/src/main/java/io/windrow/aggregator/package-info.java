/**
 * Long frames at constant cost: a hierarchy of buckets per key, frames that slide with the
 * requests, and the actors that keep both up. Nothing here is stored, and nothing changes a result.
 */
@NullMarked
package io.windrow.aggregator;

import org.jspecify.annotations.NullMarked;
