package io.windrow.core.exact;

import org.jspecify.annotations.Nullable;

/**
 * The exact sums of the first four powers of values, from which skewness and kurtosis follow
 * without cancellation. Both are NaN while there is a NaN or an infinity among the values.
 */
public final class ExactPowers {
  /** The square of a mantissa is split into two halves of this many bits. */
  private static final int HALF = 53;

  private final FixedPoint values = new FixedPoint();
  private final FixedPoint squares = new FixedPoint();
  private final FixedPoint cubes = new FixedPoint();
  private final FixedPoint fourths = new FixedPoint();
  private long count;
  private long notFinite;

  /** Adds the value once if {@code sign} is 1, and takes it back if it is -1. */
  public void add(double value, int sign) {
    count += sign;
    if (!Double.isFinite(value)) {
      notFinite += sign;
      return;
    }
    long mantissa = ExactSum.mantissa(Double.doubleToRawLongBits(value));
    int exponent = ExactSum.exponent(Double.doubleToRawLongBits(value));
    long low = (mantissa * mantissa) & ((1L << HALF) - 1);
    long high =
        (Math.multiplyHigh(mantissa, mantissa) << (Long.SIZE - HALF))
            | ((mantissa * mantissa) >>> HALF);
    values.add(sign * mantissa, exponent);
    squares.add(sign * high, 2 * exponent + HALF);
    squares.add(sign * low, 2 * exponent);
    cubes.addProduct(sign * high, mantissa, 3 * exponent + HALF);
    cubes.addProduct(sign * low, mantissa, 3 * exponent);
    fourths.addProduct(sign * high, high, 4 * exponent + 2 * HALF);
    fourths.addProduct(sign * high, 2 * low, 4 * exponent + HALF);
    fourths.addProduct(sign * low, low, 4 * exponent);
  }

  public void add(ExactPowers other) {
    values.add(other.values);
    squares.add(other.squares);
    cubes.add(other.cubes);
    fourths.add(other.fourths);
    count += other.count;
    notFinite += other.notFinite;
  }

  public void clear() {
    values.clear();
    squares.clear();
    cubes.clear();
    fourths.clear();
    count = 0;
    notFinite = 0;
  }

  /** The skewness of a sample. Null for fewer than three values, or if all are the same. */
  public @Nullable Double skewness() {
    if (count < 3) {
      return null;
    }
    if (notFinite != 0) {
      return Double.NaN;
    }
    Dyadic sum = Dyadic.of(values);
    Dyadic second = secondMoment(sum);
    if (second.signum() == 0) {
      return null;
    }
    Dyadic third =
        Dyadic.of(cubes)
            .times(count)
            .minus(sum.times(Dyadic.of(squares)).times(3))
            .times(count)
            .plus(sum.squared().times(sum).times(2));
    return third.signum()
        * Math.sqrt(
            third
                .squared()
                .times(count)
                .times(count - 1)
                .over(second.times(count - 2).squared().times(second)));
  }

  /** The excess kurtosis of a sample. Null for fewer than four values, or if all are the same. */
  public @Nullable Double kurtosis() {
    if (count < 4) {
      return null;
    }
    if (notFinite != 0) {
      return Double.NaN;
    }
    Dyadic sum = Dyadic.of(values);
    Dyadic secondSquared = secondMoment(sum).squared();
    if (secondSquared.signum() == 0) {
      return null;
    }
    Dyadic fourth =
        Dyadic.of(fourths)
            .times(count)
            .minus(sum.times(Dyadic.of(cubes)).times(4))
            .times(count)
            .plus(sum.squared().times(Dyadic.of(squares)).times(6))
            .times(count)
            .minus(sum.squared().squared().times(3));
    return fourth
        .times(count + 1)
        .minus(secondSquared.times(3 * (count - 1)))
        .times(count - 1)
        .over(secondSquared.times(count - 2).times(count - 3));
  }

  /** The kth moment about the mean is held times {@code count^k}, so that it needs no division. */
  private Dyadic secondMoment(Dyadic sum) {
    return Dyadic.of(squares).times(count).minus(sum.squared());
  }

  public long footprint() {
    return 48 + values.footprint() + squares.footprint() + cubes.footprint() + fourths.footprint();
  }
}
