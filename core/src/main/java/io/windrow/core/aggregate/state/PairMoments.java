package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Compact;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.exact.ExactPairs;

/** What covariance, correlation and regression need. */
public final class PairMoments implements Retractable, Compact {
  private final ExactPairs sums = new ExactPairs();

  public void add(double y, double x) {
    sums.add(y, x, 1);
  }

  public void remove(double y, double x) {
    sums.add(y, x, -1);
  }

  public ExactPairs sums() {
    return sums;
  }

  @Override
  public void reset() {
    sums.clear();
  }

  @Override
  public void merge(Accumulator later) {
    sums.add(((PairMoments) later).sums);
  }

  @Override
  public long footprint() {
    return 16 + sums.footprint();
  }
}
