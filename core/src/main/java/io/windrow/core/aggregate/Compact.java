package io.windrow.core.aggregate;

/** A state whose size does not grow with its rows, so that a merge costs about as much as a row. */
public interface Compact extends Mergeable {}
