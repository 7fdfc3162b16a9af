package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Compact;
import io.windrow.core.aggregate.Counted;
import io.windrow.core.aggregate.Retractable;
import java.math.BigInteger;

/**
 * The sum and count of integers. It has 128 bits, so the mean is right even when the sum overflows.
 */
public final class IntegerSum implements Counted, Retractable, Compact {
  private long count;
  private long low;

  /** How often {@code low} has wrapped upwards, less how often downwards. */
  private long wraps;

  public void add(long value) {
    count++;
    accumulate(value);
  }

  private void accumulate(long value) {
    long sum = low + value;
    if (((low ^ sum) & (value ^ sum)) < 0) {
      wraps += value < 0 ? -1 : 1;
    }
    low = sum;
  }

  public void remove(long value) {
    count--;
    accumulate(~value);
    accumulate(1);
  }

  /** The sum, wrapped to 64 bits. */
  public long sum() {
    return low;
  }

  public double mean() {
    return (wraps == 0
            ? (double) low
            : BigInteger.valueOf(wraps)
                .shiftLeft(Long.SIZE)
                .add(BigInteger.valueOf(low))
                .doubleValue())
        / (double) count;
  }

  @Override
  public long count() {
    return count;
  }

  @Override
  public void reset() {
    count = 0;
    low = 0;
    wraps = 0;
  }

  @Override
  public void merge(Accumulator later) {
    IntegerSum other = (IntegerSum) later;
    count += other.count;
    wraps += other.wraps;
    accumulate(other.low);
  }

  @Override
  public long footprint() {
    return 40;
  }
}
