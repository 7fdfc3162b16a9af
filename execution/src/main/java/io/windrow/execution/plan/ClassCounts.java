package io.windrow.execution.plan;

/**
 * How many of a plan's classes were generated for it, and how many came from the cache.
 *
 * @param largestMethodBytes among the generated ones. HotSpot compiles none over 8,000
 */
public record ClassCounts(int generated, int reused, int largestMethodBytes) {}
