package io.windrow.compiler.plan;

/** How many of a plan's classes were generated for it, and how many came from the cache. */
public record ClassCounts(int generated, int reused) {}
