package io.windrow.core.aggregate;

/**
 * An accumulator that can take back any row. For each {@code add} it has a public {@code remove}
 * with the same parameters.
 */
public interface Retractable extends Commutative {}
