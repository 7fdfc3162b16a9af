package io.windrow.core.aggregate;

/** An accumulator that may be fed in any order. */
public interface Commutative extends Accumulator {}
