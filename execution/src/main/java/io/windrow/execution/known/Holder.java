package io.windrow.execution.known;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.row.RowWriter;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.Aggregator;
import java.util.BitSet;

/**
 * Holds the state of one part of a frame, for one asker after another. Reusable, for one thread.
 */
abstract class Holder {
  final Aggregator aggregator;

  /** The asker is in its slot for the current row. */
  final Tuple tuple;

  Holder(Aggregator aggregator, Tuple tuple) {
    this.aggregator = aggregator;
    this.tuple = tuple;
  }

  static Holder of(KnownFrame.Part part, Tuple tuple) {
    return part.way() instanceof KnownFrame.Retract retract
        ? new Retracting(part.aggregator(), retract, tuple)
        : new BucketTree(part.aggregator(), part.way() instanceof KnownFrame.Merge, tuple);
  }

  /** One way through some askers. */
  interface Pass {
    /** The order in which it wants them. */
    int[] order();

    void write(int asker, boolean withCurrentRow, long time, RowWriter out);
  }

  abstract Pass start(Sweep sweep, Reaches reaches);

  /** Feeds the seen rows between two places. */
  final void feed(
      Sweep sweep, BitSet seen, int from, int to, Feeder feeder, Accumulator[] accumulators) {
    for (int place = from; place < to; place++) {
      if (seen.get(place)) {
        sweep.history.load(sweep.start + place, tuple, Feeder.ROW);
        feeder.feed(tuple, accumulators);
      }
    }
  }

  final void feedCurrent(Feeder feeder, Accumulator[] accumulators) {
    tuple.set(Feeder.ROW, tuple.data[Feeder.CURRENT], tuple.offsets[Feeder.CURRENT]);
    feeder.feed(tuple, accumulators);
  }
}
