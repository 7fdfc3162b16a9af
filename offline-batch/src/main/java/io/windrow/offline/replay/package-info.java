/**
 * Runs a batch plan: streams pages through its flows, and for each window, join or grouping
 * partitions by key, orders, computes, and restores the input's order by row number.
 */
@NullMarked
package io.windrow.offline.replay;

import org.jspecify.annotations.NullMarked;
