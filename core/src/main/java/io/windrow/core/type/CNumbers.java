package io.windrow.core.type;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;

/** Floating numbers as C prints them, which is how OpenMLDB's functions put them into strings. */
public final class CNumbers {
  private static final int DIGITS = 6;
  private static final double SCALE = 1e6;

  private CNumbers() {}

  /** {@code %f}: six decimal places. */
  public static String fixed(double value) {
    if (!Double.isFinite(value)) {
      return special(value);
    }
    double scaled = Math.abs(value) * SCALE;
    // The product is rounded, which decides the last digit only when it is near a half.
    boolean clear = scaled < 1e12 && Math.abs(scaled - Math.floor(scaled) - 0.5) > 1e-3;
    BigDecimal rounded =
        clear
            ? BigDecimal.valueOf(Math.round(scaled), DIGITS)
            : new BigDecimal(Math.abs(value)).setScale(DIGITS, RoundingMode.HALF_EVEN);
    return sign(value) + rounded.toPlainString();
  }

  /** {@code %g}: six significant digits, without trailing zeros. */
  public static String general(double value) {
    if (!Double.isFinite(value)) {
      return special(value);
    }
    BigDecimal rounded =
        new BigDecimal(Math.abs(value))
            .round(new MathContext(DIGITS, RoundingMode.HALF_EVEN))
            .stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    if (exponent >= -4 && exponent < DIGITS) {
      return sign(value) + rounded.toPlainString();
    }
    return sign(value)
        + rounded.scaleByPowerOfTen(-exponent).toPlainString()
        + String.format(Locale.ROOT, "e%+03d", exponent);
  }

  private static String sign(double value) {
    return Double.doubleToRawLongBits(value) < 0 ? "-" : "";
  }

  private static String special(double value) {
    return Double.isNaN(value) ? "nan" : sign(value) + "inf";
  }
}
