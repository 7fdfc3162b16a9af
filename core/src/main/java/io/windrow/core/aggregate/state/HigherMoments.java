package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Compact;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.exact.ExactPowers;

/** What skewness and kurtosis need. */
public final class HigherMoments implements Retractable, Compact {
  private final ExactPowers sums = new ExactPowers();

  public void add(double value) {
    sums.add(value, 1);
  }

  public void remove(double value) {
    sums.add(value, -1);
  }

  public ExactPowers sums() {
    return sums;
  }

  @Override
  public void reset() {
    sums.clear();
  }

  @Override
  public void merge(Accumulator later) {
    sums.add(((HigherMoments) later).sums);
  }

  @Override
  public long footprint() {
    return 16 + sums.footprint();
  }
}
