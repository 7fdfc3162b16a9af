package io.windrow.core.function.scalar;

import io.windrow.api.function.SqlFunction;
import io.windrow.core.function.declare.Category;

/** The signs and kinds of floating values, and functions that keep their precision near zero. */
@Category("Numbers")
public final class Reals {
  private Reals() {}

  @SqlFunction(
      names = "sign",
      description = "-1, 0 or 1 as x is negative, zero or positive. 0 for NaN.",
      example = "sign(-2.5)",
      result = "-1")
  public static int sign(double x) {
    return (int) Math.signum(x);
  }

  @SqlFunction(
      names = "isnan",
      description = "Whether x is NaN.",
      example = "isnan(1.5)",
      result = "false")
  public static boolean isNan(double x) {
    return Double.isNaN(x);
  }

  @SqlFunction(
      names = "isinf",
      description = "Whether x is an infinity.",
      example = "isinf(exp(1000))",
      result = "true")
  public static boolean isInfinite(double x) {
    return Double.isInfinite(x);
  }

  @SqlFunction(
      names = "isfinite",
      description = "Whether x is neither NaN nor an infinity.",
      example = "isfinite(1.5)",
      result = "true")
  public static boolean isFinite(double x) {
    return Double.isFinite(x);
  }

  @SqlFunction(
      names = "log1p",
      description = "`ln(1 + x)`, which stays precise for a small x.",
      example = "log1p(1)",
      result = "0.6931471805599453")
  public static double log1p(double x) {
    return StrictMath.log1p(x);
  }

  @SqlFunction(
      names = "expm1",
      description = "`exp(x) - 1`, which stays precise for a small x.",
      example = "expm1(0)",
      result = "0.0")
  public static double expm1(double x) {
    return StrictMath.expm1(x);
  }

  @SqlFunction(
      names = "cbrt",
      description = "The cube root.",
      example = "cbrt(-27)",
      result = "-3.0")
  public static double cbrt(double x) {
    return StrictMath.cbrt(x);
  }

  @SqlFunction(
      names = "pi",
      description = "The ratio of a circle's circumference to its diameter.",
      example = "pi()",
      result = "3.141592653589793")
  public static double pi() {
    return Math.PI;
  }
}
