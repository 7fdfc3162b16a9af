package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.error.Limits;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;

/** How many different numbers there are. Floating values are told apart as keys are. */
public final class DistinctNumbers implements Retractable, Mergeable {
  private Long2IntOpenHashMap counts = new Long2IntOpenHashMap(4);

  public void add(long value) {
    counts.addTo(value, 1);
    Limits.checkAggregate(counts.size());
  }

  public void add(double value) {
    add(Double.doubleToLongBits(value + 0.0));
  }

  public void remove(long value) {
    if (counts.addTo(value, -1) == 1) {
      counts.remove(value);
    }
  }

  public void remove(double value) {
    remove(Double.doubleToLongBits(value + 0.0));
  }

  public int size() {
    return counts.size();
  }

  @Override
  public void reset() {
    if (!counts.isEmpty()) {
      counts = new Long2IntOpenHashMap(4); // clearing would cost the size of the largest key so far
    }
  }

  @Override
  public void merge(Accumulator later) {
    Long2IntOpenHashMap other = ((DistinctNumbers) later).counts;
    // Filling a smaller table in the order of a larger one makes long runs of collisions.
    counts.ensureCapacity(other.size());
    other
        .long2IntEntrySet()
        .fastForEach(entry -> counts.addTo(entry.getLongKey(), entry.getIntValue()));
    Limits.checkAggregate(counts.size());
  }

  @Override
  public long footprint() {
    return 128 + 24L * counts.size();
  }
}
