package io.windrow.core.function.scalar;

import io.windrow.api.function.SqlFunction;
import io.windrow.core.function.declare.Category;
import io.windrow.core.function.declare.Converted;
import io.windrow.core.type.ValueText;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/**
 * Functions of numbers. They use StrictMath wherever Math may differ between machines or JIT tiers.
 */
@Category("Numbers")
public final class Maths {
  /** The quadratic mean radius, which OpenMLDB uses. */
  private static final double EARTH_RADIUS_KM = 6372.7976;

  /** No double has a digit farther from the point. */
  private static final int MOST_PLACES = 400;

  private Maths() {}

  @SqlFunction(
      names = "abs",
      description = "The absolute value.",
      example = "abs(-32)",
      result = "32")
  public static int abs(int x) {
    return Math.abs(x);
  }

  public static long abs(long x) {
    return Math.abs(x);
  }

  public static double abs(double x) {
    return Math.abs(x);
  }

  public static double abs(boolean x) {
    return x ? 1 : 0;
  }

  @SqlFunction(
      names = {"ceil", "ceiling"},
      description = "The least whole number that is not below x.",
      example = "ceil(1.23)",
      result = "2.0")
  public static double ceil(double x) {
    return Math.ceil(x);
  }

  public static long ceil(long x) {
    return x;
  }

  public static double ceil(boolean x) {
    return x ? 1 : 0;
  }

  @SqlFunction(
      names = "floor",
      description = "The greatest whole number that is not above x.",
      example = "floor(-1.23)",
      result = "-2.0")
  public static double floor(double x) {
    return Math.floor(x);
  }

  public static long floor(long x) {
    return x;
  }

  public static double floor(boolean x) {
    return x ? 1 : 0;
  }

  @SqlFunction(
      names = {"truncate", "trunc"},
      description = "x without its fraction.",
      example = "truncate(-1.73)",
      result = "-1.0")
  public static double truncate(double x) {
    return x < 0 ? Math.ceil(x) : Math.floor(x);
  }

  public static long truncate(long x) {
    return x;
  }

  public static double truncate(boolean x) {
    return x ? 1 : 0;
  }

  public static int truncate(int x) {
    return x;
  }

  @SqlFunction(
      names = "round",
      description =
          "Rounds to a number of decimal places, 0 by default, with halves away from 0. Negative places round left of the point.",
      example = "round(2.675, 2)",
      result = "2.68")
  public static double round(double x, long places) {
    return Double.isFinite(x)
        ? rounded(new BigDecimal(ValueText.ofDouble(x)), places).doubleValue()
        : x;
  }

  public static float round(float x, long places) {
    return Float.isFinite(x)
        ? rounded(new BigDecimal(ValueText.ofFloat(x)), places).floatValue()
        : x;
  }

  public static long round(long x, long places) {
    return places >= 0 ? x : rounded(BigDecimal.valueOf(x), places).longValue();
  }

  public static int round(int x, long places) {
    return (int) round((long) x, places);
  }

  public static short round(short x, long places) {
    return (short) round((long) x, places);
  }

  public static double round(double x) {
    return round(x, 0);
  }

  public static float round(float x) {
    return round(x, 0);
  }

  public static long round(long x) {
    return round(x, 0);
  }

  public static int round(int x) {
    return round(x, 0);
  }

  public static short round(short x) {
    return round(x, 0);
  }

  private static BigDecimal rounded(BigDecimal x, long places) {
    return x.setScale(
        (int) Math.max(-MOST_PLACES, Math.min(MOST_PLACES, places)), RoundingMode.HALF_UP);
  }

  @SqlFunction(names = "inc", description = "x + 1.", example = "inc(1)", result = "2")
  public static short inc(short x) {
    return (short) (x + 1);
  }

  public static int inc(int x) {
    return x + 1;
  }

  public static long inc(long x) {
    return x + 1;
  }

  public static float inc(float x) {
    return x + 1;
  }

  public static double inc(double x) {
    return x + 1;
  }

  @SqlFunction(
      names = "pmod",
      description = "The remainder of a by b, made positive when b is; NULL when b is 0.",
      example = "pmod(-10, 3)",
      result = "2")
  public static @Nullable Long pmod(long a, long b) {
    return b == 0 ? null : a % b < 0 && b > 0 ? a % b + b : a % b;
  }

  public static @Nullable Integer pmod(int a, int b) {
    Long remainder = pmod((long) a, (long) b);
    return remainder == null ? null : remainder.intValue();
  }

  public static @Nullable Double pmod(double a, double b) {
    return b == 0 ? null : a % b < 0 ? (a % b + b) % b : a % b;
  }

  public static @Nullable Float pmod(float a, float b) {
    Double remainder = pmod((double) a, (double) b);
    return remainder == null ? null : remainder.floatValue();
  }

  @SqlFunction(
      names = "sqrt",
      description = "The square root.",
      example = "sqrt(100)",
      result = "10.0")
  public static double sqrt(double x) {
    return Math.sqrt(x);
  }

  public static float sqrt(float x) {
    return (float) sqrt((double) x);
  }

  @SqlFunction(
      names = "exp",
      description = "e to the power of x.",
      example = "exp(0)",
      result = "1.0")
  public static double exp(double x) {
    return StrictMath.exp(x);
  }

  public static float exp(float x) {
    return (float) exp((double) x);
  }

  @SqlFunction(
      names = {"pow", "power"},
      description = "x to the power of y.",
      example = "pow(2, 10)",
      result = "1024.0")
  public static double pow(double x, double y) {
    return StrictMath.pow(x, y);
  }

  @SqlFunction(
      names = "ln",
      description = "The natural logarithm.",
      example = "ln(1)",
      result = "0.0")
  public static double ln(double x) {
    return StrictMath.log(x);
  }

  public static float ln(float x) {
    return (float) ln((double) x);
  }

  @SqlFunction(
      names = "log",
      description = "The natural logarithm, or with two arguments the logarithm to a base.",
      example = "log(10, 100)",
      result = "2.0")
  public static double log(double x) {
    return ln(x);
  }

  public static float log(float x) {
    return (float) log((double) x);
  }

  public static double log(double base, double x) {
    return ln(x) / ln(base);
  }

  @SqlFunction(
      names = "log2",
      description = "The logarithm to base 2.",
      example = "log2(65536)",
      result = "16.0")
  public static double log2(double x) {
    int exponent = Math.getExponent(x);
    return x == Math.scalb(1.0, exponent) && Double.isFinite(x) ? exponent : log(2, x);
  }

  public static float log2(float x) {
    return (float) log2((double) x);
  }

  @SqlFunction(
      names = "log10",
      description = "The logarithm to base 10.",
      example = "log10(100)",
      result = "2.0")
  public static double log10(double x) {
    return StrictMath.log10(x);
  }

  public static float log10(float x) {
    return (float) log10((double) x);
  }

  @SqlFunction(
      names = "sin",
      description = "The sine of an angle in radians.",
      example = "sin(0)",
      result = "0.0")
  public static double sin(double x) {
    return StrictMath.sin(x);
  }

  public static float sin(float x) {
    return (float) sin((double) x);
  }

  @SqlFunction(
      names = "cos",
      description = "The cosine of an angle in radians.",
      example = "cos(0)",
      result = "1.0")
  public static double cos(double x) {
    return StrictMath.cos(x);
  }

  public static float cos(float x) {
    return (float) cos((double) x);
  }

  @SqlFunction(
      names = "tan",
      description = "The tangent of an angle in radians.",
      example = "tan(0)",
      result = "0.0")
  public static double tan(double x) {
    return StrictMath.tan(x);
  }

  public static float tan(float x) {
    return (float) tan((double) x);
  }

  @SqlFunction(
      names = "asin",
      description = "The arc sine, in radians.",
      example = "asin(1)",
      result = "1.5707963267948966")
  public static double asin(double x) {
    return StrictMath.asin(x);
  }

  public static float asin(float x) {
    return (float) asin((double) x);
  }

  @SqlFunction(
      names = "acos",
      description = "The arc cosine, in radians.",
      example = "acos(1)",
      result = "0.0")
  public static double acos(double x) {
    return StrictMath.acos(x);
  }

  public static float acos(float x) {
    return (float) acos((double) x);
  }

  @SqlFunction(
      names = "atan",
      description = "The arc tangent, in radians; with two arguments, that of y / x.",
      example = "atan(1)",
      result = "0.7853981633974483")
  public static double atan(double x) {
    return StrictMath.atan(x);
  }

  public static float atan(float x) {
    return (float) atan((double) x);
  }

  public static double atan(double y, double x) {
    return atan2(y, x);
  }

  @SqlFunction(
      names = "atan2",
      description = "The angle of the point (x, y), in radians.",
      example = "atan2(0, -1)",
      result = "3.141592653589793")
  public static double atan2(double y, double x) {
    return StrictMath.atan2(y, x);
  }

  @SqlFunction(
      names = "cot",
      description = "The cotangent of an angle in radians.",
      example = "cot(1)",
      result = "0.6420926159343308")
  public static double cot(double x) {
    return cos(x) / sin(x);
  }

  public static float cot(float x) {
    return (float) cot((double) x);
  }

  @SqlFunction(
      names = "degrees",
      description = "Radians as degrees.",
      example = "degrees(3.141592653589793)",
      result = "180.0")
  public static double degrees(double radians) {
    return StrictMath.toDegrees(radians);
  }

  @SqlFunction(
      names = "radians",
      description = "Degrees as radians.",
      example = "radians(90)",
      result = "1.5707963267948966")
  public static double radians(double degrees) {
    return StrictMath.toRadians(degrees);
  }

  @SqlFunction(
      names = "earth_distance",
      description =
          "The great-circle distance in kilometres between two points given in degrees. NULL when a latitude is outside ±90 or a longitude outside ±180.",
      example = "round(earth_distance(40, 73, 41, 74), 1)",
      result = "139.7")
  public static @Nullable Double earthDistance(
      @Converted double latitude1,
      @Converted double longitude1,
      @Converted double latitude2,
      @Converted double longitude2) {
    if (Math.max(abs(latitude1), abs(latitude2)) > 90
        || Math.max(abs(longitude1), abs(longitude2)) > 180) {
      return null;
    }
    double north = sin(radians(latitude2 - latitude1) / 2);
    double east = sin(radians(longitude2 - longitude1) / 2);
    double haversine =
        north * north + east * east * cos(radians(latitude1)) * cos(radians(latitude2));
    return 2 * EARTH_RADIUS_KM * asin(sqrt(Math.min(1, haversine)));
  }
}
