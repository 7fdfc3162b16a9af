package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Compact;
import io.windrow.core.aggregate.Counted;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.exact.ExactSum;

/** The exact sum and the count of floating values. */
public final class FloatingSum implements Counted, Retractable, Compact {
  private final ExactSum exact = new ExactSum();
  private long count;

  /**
   * The sum as last rounded, which {@code sum} and {@code avg} both read. NaN when it is out of
   * date.
   */
  private double rounded = Double.NaN;

  public void add(double value) {
    count++;
    rounded = Double.NaN;
    exact.add(value, 1);
  }

  public void remove(double value) {
    count--;
    rounded = Double.NaN;
    exact.add(value, -1);
  }

  public double sum() {
    if (Double.isNaN(rounded)) {
      rounded = exact.round(false);
    }
    return rounded;
  }

  public float floatSum() {
    return (float) exact.round(true);
  }

  public double mean() {
    return sum() / (double) count;
  }

  @Override
  public long count() {
    return count;
  }

  @Override
  public void reset() {
    count = 0;
    rounded = Double.NaN;
    exact.clear();
  }

  @Override
  public void merge(Accumulator later) {
    FloatingSum other = (FloatingSum) later;
    count += other.count;
    rounded = Double.NaN;
    exact.add(other.exact);
  }

  @Override
  public long footprint() {
    return 32 + exact.footprint();
  }
}
