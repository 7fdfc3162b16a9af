package io.windrow.core.aggregate;

/**
 * An accumulator that knows how many rows it took, so that {@code count} needs no state of its own.
 */
public interface Counted extends Accumulator {
  long count();
}
