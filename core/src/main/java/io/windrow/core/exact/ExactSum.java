package io.windrow.core.exact;

/**
 * The exact sum of doubles. NaN and infinities are counted apart, and stop mattering once removed.
 */
public final class ExactSum {
  private static final int FRACTION_BITS = 52;
  private static final int SPECIAL = 0x7FF;
  private static final int BIAS = 1075;

  private final FixedPoint finite = new FixedPoint();

  /** A NaN counts as one infinity of each sign, since that gives NaN too. */
  private long positiveInfinities;

  private long negativeInfinities;

  /** Adds the value once if {@code sign} is 1, and takes it back if it is -1. */
  public void add(double value, int sign) {
    long bits = Double.doubleToRawLongBits(value);
    if (biasedExponent(bits) != SPECIAL) {
      finite.add(sign * mantissa(bits), exponent(bits));
    } else {
      positiveInfinities += value < 0 ? 0 : sign;
      negativeInfinities += value > 0 ? 0 : sign;
    }
  }

  public void add(ExactSum other) {
    finite.add(other.finite);
    positiveInfinities += other.positiveInfinities;
    negativeInfinities += other.negativeInfinities;
  }

  private static int biasedExponent(long bits) {
    return (int) (bits >>> FRACTION_BITS) & SPECIAL;
  }

  /** A finite double is its signed mantissa times two to its exponent. */
  static long mantissa(long bits) {
    long magnitude =
        (bits & ((1L << FRACTION_BITS) - 1))
            | (biasedExponent(bits) == 0 ? 0 : 1L << FRACTION_BITS);
    long sign = bits >> 63;
    return (magnitude ^ sign) - sign;
  }

  static int exponent(long bits) {
    return Math.max(1, biasedExponent(bits)) - BIAS;
  }

  public void clear() {
    finite.clear();
    positiveInfinities = 0;
    negativeInfinities = 0;
  }

  /** The sum rounded once, to a double or to a float. */
  public double round(boolean toFloat) {
    if ((positiveInfinities | negativeInfinities) == 0) {
      return finite.round(toFloat);
    }
    return negativeInfinities == 0
        ? Double.POSITIVE_INFINITY
        : positiveInfinities == 0 ? Double.NEGATIVE_INFINITY : Double.NaN;
  }

  public long footprint() {
    return 32 + finite.footprint();
  }
}
