package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Compact;
import io.windrow.core.aggregate.Counted;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.exact.ExactMoments;

/** What the variance and its kin need. */
public final class Moments implements Counted, Retractable, Compact {
  private final ExactMoments sums = new ExactMoments();
  private long count;

  public void add(long value) {
    count++;
    sums.add(value, 0, 1);
  }

  public void add(double value) {
    count++;
    sums.add(value, 1);
  }

  public void remove(long value) {
    count--;
    sums.add(value, 0, -1);
  }

  public void remove(double value) {
    count--;
    sums.add(value, -1);
  }

  /** {@code lost} is 1 for a sample and 0 for a population, and less than the count. */
  public double variance(int lost) {
    return sums.variance(count, count - lost);
  }

  @Override
  public long count() {
    return count;
  }

  @Override
  public void reset() {
    count = 0;
    sums.clear();
  }

  @Override
  public void merge(Accumulator later) {
    count += ((Moments) later).count;
    sums.add(((Moments) later).sums);
  }

  @Override
  public long footprint() {
    return 24 + sums.footprint();
  }
}
