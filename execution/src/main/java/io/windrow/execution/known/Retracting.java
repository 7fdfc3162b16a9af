package io.windrow.execution.known;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.row.RowWriter;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.Aggregator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A frame that slides both ways, in time and in what is known, by adding and taking back single
 * rows.
 */
final class Retracting extends Holder {
  /** An asker costs about as much in buckets as in adding so many rows. */
  private static final int CHEAP_ROWS = 32;

  private final KnownFrame.Retract feeders;
  private final @Nullable BucketTree buckets;
  private final Accumulator[] accumulators;

  Retracting(Aggregator aggregator, KnownFrame.Retract feeders, Tuple tuple) {
    super(aggregator, tuple);
    this.feeders = feeders;
    buckets = feeders.areSmall() ? new BucketTree(aggregator, true, tuple) : null;
    accumulators = aggregator.newSliding();
  }

  private static long cost(int[] order, Sweep sweep, Reaches reaches) {
    long cost = 0;
    for (int i = 1; i < order.length; i++) {
      int asker = order[i];
      int last = order[i - 1];
      cost += Math.abs(sweep.steps[asker] - sweep.steps[last]);
      cost +=
          Math.min(
              reaches.to[asker] - reaches.from[asker],
              distance(reaches, asker, reaches.from[last], reaches.to[last]));
    }
    return cost;
  }

  private static long distance(Reaches reaches, int asker, int from, int to) {
    return (long) Math.abs(reaches.from[asker] - from) + Math.abs(reaches.to[asker] - to);
  }

  /**
   * In the order of time, a late row costs the flips since its time, which are few if few rows are
   * late. If most are, the askers go in bands of flips, and each costs about the root of their
   * number.
   */
  @Override
  Pass start(Sweep sweep, Reaches reaches) {
    int[] order = IntStream.range(0, sweep.steps.length).toArray();
    long cost = cost(order, sweep, reaches);
    if (cost > (long) CHEAP_ROWS * order.length) {
      if (buckets != null) {
        return buckets.start(sweep, reaches);
      }
      int band = 1 + (int) (sweep.flipCount() / Math.sqrt(order.length));
      int[] inBands =
          Sweep.sorted(
              order.length,
              (a, b) -> Integer.compare(sweep.steps[a] / band, sweep.steps[b] / band));
      order = cost(inBands, sweep, reaches) < cost ? inBands : order;
    }
    Aggregator.reset(accumulators);
    return new Slide(sweep, reaches, order);
  }

  private final class Slide implements Pass {
    private final Sweep sweep;
    private final Reaches reaches;
    private final Sweep.Sight sight;
    private final int[] order;
    private int start;
    private int end;

    Slide(Sweep sweep, Reaches reaches, int[] order) {
      this.order = order;
      this.sweep = sweep;
      this.reaches = reaches;
      sight = sweep.sight();
    }

    @Override
    public int[] order() {
      return order;
    }

    private void flipped(int place) {
      if (start <= place && place < end) {
        sweep.history.load(sweep.start + place, tuple, Feeder.ROW);
        (sight.seen.get(place) ? feeders.add() : feeders.remove()).feed(tuple, accumulators);
      }
    }

    @Override
    public void write(int asker, boolean withCurrentRow, long time, RowWriter out) {
      int from = reaches.from[asker];
      int to = reaches.to[asker];
      if (distance(reaches, asker, start, end) > to - from) {
        Aggregator.reset(accumulators);
        start = from;
        end = from;
      }
      sight.moveTo(asker, this::flipped);
      feed(sweep, sight.seen, from, start, feeders.add(), accumulators);
      feed(sweep, sight.seen, end, to, feeders.add(), accumulators);
      feed(sweep, sight.seen, start, from, feeders.remove(), accumulators);
      feed(sweep, sight.seen, to, end, feeders.remove(), accumulators);
      start = from;
      end = to;
      if (withCurrentRow) {
        feedCurrent(feeders.add(), accumulators);
      }
      aggregator.write(accumulators, time, out);
      if (withCurrentRow) {
        feedCurrent(feeders.remove(), accumulators);
      }
    }
  }
}
