package io.windrow.core.exact;

import java.math.BigInteger;

/**
 * An exact number {@code unscaled * 2^exponent}, for the formulas that combine exact sums. A number
 * has many representations, and no result depends on which it is in.
 */
final class Dyadic {
  /** A quotient is computed to more bits than a double has, so that it is rounded only once. */
  private static final int QUOTIENT_BITS = 66;

  private final BigInteger unscaled;
  private final int exponent;

  private Dyadic(BigInteger unscaled, int exponent) {
    this.unscaled = unscaled;
    this.exponent = exponent;
  }

  static Dyadic of(long mantissa, int exponent) {
    return new Dyadic(BigInteger.valueOf(mantissa), exponent);
  }

  static Dyadic of(long value) {
    return of(value, 0);
  }

  static Dyadic of(FixedPoint sum) {
    return new Dyadic(sum.unscaled(), sum.exponent());
  }

  Dyadic plus(Dyadic other) {
    int least = Math.min(exponent, other.exponent);
    return new Dyadic(
        unscaled.shiftLeft(exponent - least).add(other.unscaled.shiftLeft(other.exponent - least)),
        least);
  }

  Dyadic minus(Dyadic other) {
    return plus(new Dyadic(other.unscaled.negate(), other.exponent));
  }

  Dyadic times(Dyadic other) {
    return new Dyadic(unscaled.multiply(other.unscaled), exponent + other.exponent);
  }

  Dyadic times(long factor) {
    return times(of(factor));
  }

  Dyadic squared() {
    return times(this);
  }

  /** This number times {@code 2^places}. */
  Dyadic shifted(int places) {
    return new Dyadic(unscaled, exponent + places);
  }

  int signum() {
    return unscaled.signum();
  }

  /** The quotient by a positive number, rounded to a double. */
  double over(Dyadic divisor) {
    int shift = QUOTIENT_BITS + divisor.unscaled.bitLength() - unscaled.abs().bitLength();
    BigInteger[] quotient =
        unscaled
            .abs()
            .shiftLeft(Math.max(0, shift))
            .divideAndRemainder(divisor.unscaled.shiftLeft(Math.max(0, -shift)));
    BigInteger sticky = quotient[1].signum() == 0 ? quotient[0] : quotient[0].setBit(0);
    return Math.scalb(signum() * sticky.doubleValue(), exponent - divisor.exponent - shift);
  }
}
