package io.windrow.core.exact;

/**
 * The exact sums of values and of their squares, from which a variance follows without
 * cancellation.
 */
public final class ExactMoments {
  private final FixedPoint values = new FixedPoint();
  private final FixedPoint squares = new FixedPoint();
  private long notFinite;

  /** Adds the value once if {@code sign} is 1, and takes it back if it is -1. */
  public void add(double value, int sign) {
    long bits = Double.doubleToRawLongBits(value);
    if (Double.isFinite(value)) {
      add(ExactSum.mantissa(bits), ExactSum.exponent(bits), sign);
    } else {
      notFinite += sign;
    }
  }

  /** The same for {@code mantissa * 2^exponent}. */
  public void add(long mantissa, int exponent, int sign) {
    long low = mantissa * mantissa;
    values.add(sign * (mantissa >> 1), exponent + 1);
    values.add(sign * (mantissa & 1), exponent);
    squares.add(sign * Math.multiplyHigh(mantissa, mantissa), 2 * exponent + Long.SIZE);
    squares.add(sign * (low >>> Integer.SIZE), 2 * exponent + Integer.SIZE);
    squares.add(sign * Integer.toUnsignedLong((int) low), 2 * exponent);
  }

  public void add(ExactMoments other) {
    values.add(other.values);
    squares.add(other.squares);
    notFinite += other.notFinite;
  }

  public void clear() {
    values.clear();
    squares.clear();
    notFinite = 0;
  }

  /**
   * The sum of squared distances from the mean of {@code count} values, divided by {@code divisor}.
   */
  public double variance(long count, long divisor) {
    if (notFinite != 0) {
      return Double.NaN;
    }
    return Dyadic.of(squares)
        .times(count)
        .minus(Dyadic.of(values).squared())
        .over(Dyadic.of(count).times(divisor));
  }

  public long footprint() {
    return 32 + values.footprint() + squares.footprint();
  }
}
