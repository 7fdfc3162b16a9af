package io.windrow.execution.code;

import io.windrow.core.aggregate.Accumulator;

/** Gives one row to all the accumulators of a frame, or takes it back from them. */
public interface Feeder {
  /** The slot of the row that is fed. */
  int ROW = 0;

  /** The slot of the row whose frame it is. */
  int CURRENT = 1;

  void feed(Tuple tuple, Accumulator[] accumulators);
}
