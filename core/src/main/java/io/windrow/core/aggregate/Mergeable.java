package io.windrow.core.aggregate;

/** An accumulator that can be built from those of shorter runs, as buckets need. */
public interface Mergeable extends Accumulator {
  /** Adds the rows of {@code later}, which is of the same state and is not changed. */
  void merge(Accumulator later);

  /** About how many bytes of heap this holds. */
  long footprint();
}
