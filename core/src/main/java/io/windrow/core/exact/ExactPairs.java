package io.windrow.core.exact;

import org.jspecify.annotations.Nullable;

/**
 * The exact sums of pairs, of their squares and of their products, from which a covariance and a
 * line of least squares follow without cancellation. Every statistic is NaN while a pair holds a
 * NaN or an infinity.
 */
public final class ExactPairs {
  private final FixedPoint xs = new FixedPoint();
  private final FixedPoint ys = new FixedPoint();
  private final FixedPoint xSquares = new FixedPoint();
  private final FixedPoint ySquares = new FixedPoint();
  private final FixedPoint products = new FixedPoint();
  private long count;
  private long notFinite;

  /** Adds the pair once if {@code sign} is 1, and takes it back if it is -1. */
  public void add(double y, double x, int sign) {
    count += sign;
    if (!Double.isFinite(x) || !Double.isFinite(y)) {
      notFinite += sign;
      return;
    }
    long xMantissa = ExactSum.mantissa(Double.doubleToRawLongBits(x));
    long yMantissa = ExactSum.mantissa(Double.doubleToRawLongBits(y));
    int xExponent = ExactSum.exponent(Double.doubleToRawLongBits(x));
    int yExponent = ExactSum.exponent(Double.doubleToRawLongBits(y));
    xs.add(sign * xMantissa, xExponent);
    ys.add(sign * yMantissa, yExponent);
    xSquares.addProduct(sign * xMantissa, xMantissa, 2 * xExponent);
    ySquares.addProduct(sign * yMantissa, yMantissa, 2 * yExponent);
    products.addProduct(sign * xMantissa, yMantissa, xExponent + yExponent);
  }

  public void add(ExactPairs other) {
    xs.add(other.xs);
    ys.add(other.ys);
    xSquares.add(other.xSquares);
    ySquares.add(other.ySquares);
    products.add(other.products);
    count += other.count;
    notFinite += other.notFinite;
  }

  public void clear() {
    xs.clear();
    ys.clear();
    xSquares.clear();
    ySquares.clear();
    products.clear();
    count = 0;
    notFinite = 0;
  }

  public long count() {
    return count;
  }

  /** {@code lost} is 1 for a sample and 0 for a population, and less than the count. */
  public double covariance(int lost) {
    return notFinite != 0
        ? Double.NaN
        : spread(products, xs, ys).over(Dyadic.of(count).times(count - lost));
  }

  /** NaN if x or y is the same in all pairs. */
  public double correlation() {
    Dyadic spreads = spread(xSquares, xs, xs).times(spread(ySquares, ys, ys));
    if (notFinite != 0 || spreads.signum() == 0) {
      return Double.NaN;
    }
    Dyadic shared = spread(products, xs, ys);
    return shared.signum() * Math.sqrt(shared.squared().over(spreads));
  }

  /** NaN if x is the same in all pairs. */
  public double slope() {
    Dyadic ofX = spread(xSquares, xs, xs);
    return notFinite != 0 || ofX.signum() == 0 ? Double.NaN : spread(products, xs, ys).over(ofX);
  }

  /** Null if x is the same in all pairs. */
  public @Nullable Double intercept() {
    if (notFinite != 0) {
      return Double.NaN;
    }
    Dyadic ofX = spread(xSquares, xs, xs);
    return ofX.signum() == 0
        ? null
        : Dyadic.of(ys)
            .times(Dyadic.of(xSquares))
            .minus(Dyadic.of(xs).times(Dyadic.of(products)))
            .over(ofX);
  }

  /** The share of y's variance that the line explains. Null if x is the same in all pairs. */
  public @Nullable Double determination() {
    if (notFinite != 0) {
      return Double.NaN;
    }
    Dyadic ofX = spread(xSquares, xs, xs);
    if (ofX.signum() == 0) {
      return null;
    }
    Dyadic ofY = spread(ySquares, ys, ys);
    return ofY.signum() == 0 ? 1 : spread(products, xs, ys).squared().over(ofX.times(ofY));
  }

  /** The covariance of a and b in the population, times the square of the count. */
  private Dyadic spread(FixedPoint aTimesB, FixedPoint a, FixedPoint b) {
    return Dyadic.of(aTimesB).times(count).minus(Dyadic.of(a).times(Dyadic.of(b)));
  }

  public long footprint() {
    return 48
        + xs.footprint()
        + ys.footprint()
        + xSquares.footprint()
        + ySquares.footprint()
        + products.footprint();
  }
}
