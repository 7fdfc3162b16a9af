package io.windrow.aggregator;

/** The buckets of one frame of one key, from the root's start on, as of a version of its rows. */
record Hierarchy(Bucket root, Version version) {}
