package io.windrow.core.function.scalar;

import io.windrow.api.function.SqlFunction;
import io.windrow.api.function.SqlType;
import io.windrow.core.function.declare.Category;
import io.windrow.core.function.declare.Overload;
import org.jspecify.annotations.Nullable;

/**
 * Arithmetic operators. Integers wrap at the width of their type, and BOOL is an integer of one
 * bit.
 */
@Category("Operators")
public final class Arithmetic {
  private Arithmetic() {}

  @SqlFunction(
      names = {"+", "add"},
      description = "The sum. An integer added to a timestamp counts milliseconds.",
      example = "1 + 2",
      result = "3")
  public static boolean add(boolean a, boolean b) {
    return a ^ b;
  }

  public static short add(short a, short b) {
    return (short) (a + b);
  }

  public static int add(int a, int b) {
    return a + b;
  }

  public static long add(long a, long b) {
    return a + b;
  }

  public static float add(float a, float b) {
    return a + b;
  }

  public static double add(double a, double b) {
    return a + b;
  }

  @Overload("add")
  public static @SqlType("timestamp") long later(@SqlType("timestamp") long time, long millis) {
    return time + millis;
  }

  @Overload("add")
  public static @SqlType("timestamp") long laterBy(long millis, @SqlType("timestamp") long time) {
    return time + millis;
  }

  @Overload("add")
  public static @SqlType("timestamp") long addTimes(
      @SqlType("timestamp") long a, @SqlType("timestamp") long b) {
    return a + b;
  }

  @SqlFunction(
      names = "-",
      description =
          "The difference, or the negative of one value. The difference of two timestamps is in milliseconds.",
      example = "5 - 7",
      result = "-2")
  public static boolean subtract(boolean a, boolean b) {
    return a ^ b;
  }

  public static short subtract(short a, short b) {
    return (short) (a - b);
  }

  public static int subtract(int a, int b) {
    return a - b;
  }

  public static long subtract(long a, long b) {
    return a - b;
  }

  public static float subtract(float a, float b) {
    return a - b;
  }

  public static double subtract(double a, double b) {
    return a - b;
  }

  @Overload("subtract")
  public static @SqlType("timestamp") long earlier(@SqlType("timestamp") long time, long millis) {
    return time - millis;
  }

  @Overload("subtract")
  public static long elapsed(@SqlType("timestamp") long end, @SqlType("timestamp") long start) {
    return end - start;
  }

  public static boolean subtract(boolean x) {
    return x;
  }

  public static short subtract(short x) {
    return (short) -x;
  }

  public static int subtract(int x) {
    return -x;
  }

  public static long subtract(long x) {
    return -x;
  }

  public static float subtract(float x) {
    return -x;
  }

  public static double subtract(double x) {
    return -x;
  }

  @SqlFunction(names = "*", description = "The product.", example = "6 * 7", result = "42")
  public static boolean multiply(boolean a, boolean b) {
    return a && b;
  }

  public static short multiply(short a, short b) {
    return (short) (a * b);
  }

  public static int multiply(int a, int b) {
    return a * b;
  }

  public static long multiply(long a, long b) {
    return a * b;
  }

  public static float multiply(float a, float b) {
    return a * b;
  }

  public static double multiply(double a, double b) {
    return a * b;
  }

  @SqlFunction(
      names = "/",
      description = "The quotient as a double, or NULL when the divisor is 0.",
      example = "7 / 2",
      result = "3.5")
  public static @Nullable Double divide(double a, double b) {
    return b == 0 ? null : a / b;
  }

  @SqlFunction(
      names = "div",
      description = "The quotient of integers, rounded towards 0, or NULL when the divisor is 0.",
      example = "7 DIV 2",
      result = "3")
  public static @Nullable Boolean quotient(boolean a, boolean b) {
    return b ? a : null;
  }

  public static @Nullable Short quotient(short a, short b) {
    return b == 0 ? null : (short) (a / b);
  }

  public static @Nullable Integer quotient(int a, int b) {
    return b == 0 ? null : a / b;
  }

  public static @Nullable Long quotient(long a, long b) {
    return b == 0 ? null : a / b;
  }

  @SqlFunction(
      names = {"%", "mod"},
      description = "The remainder, with the sign of the dividend, or NULL when the divisor is 0.",
      example = "-7 % 3",
      result = "-1")
  public static @Nullable Boolean remainder(boolean a, boolean b) {
    return b ? Boolean.FALSE : null;
  }

  public static @Nullable Short remainder(short a, short b) {
    return b == 0 ? null : (short) (a % b);
  }

  public static @Nullable Integer remainder(int a, int b) {
    return b == 0 ? null : a % b;
  }

  public static @Nullable Long remainder(long a, long b) {
    return b == 0 ? null : a % b;
  }

  public static @Nullable Float remainder(float a, float b) {
    return b == 0 ? null : a % b;
  }

  public static @Nullable Double remainder(double a, double b) {
    return b == 0 ? null : a % b;
  }

  @SqlFunction(names = "&", description = "The bitwise and.", example = "6 & 3", result = "2")
  public static short and(short a, short b) {
    return (short) (a & b);
  }

  public static int and(int a, int b) {
    return a & b;
  }

  public static long and(long a, long b) {
    return a & b;
  }

  @SqlFunction(names = "|", description = "The bitwise or.", example = "6 | 3", result = "7")
  public static short or(short a, short b) {
    return (short) (a | b);
  }

  public static int or(int a, int b) {
    return a | b;
  }

  public static long or(long a, long b) {
    return a | b;
  }

  @SqlFunction(
      names = "^",
      description = "The bitwise exclusive or.",
      example = "6 ^ 3",
      result = "5")
  public static short xor(short a, short b) {
    return (short) (a ^ b);
  }

  public static int xor(int a, int b) {
    return a ^ b;
  }

  public static long xor(long a, long b) {
    return a ^ b;
  }

  @SqlFunction(names = "~", description = "The bitwise complement.", example = "~5", result = "-6")
  public static short complement(short x) {
    return (short) ~x;
  }

  public static int complement(int x) {
    return ~x;
  }

  public static long complement(long x) {
    return ~x;
  }

  @SqlFunction(
      names = "<<",
      description = "Shifts left. A distance outside 0 to 63 gives NULL.",
      example = "1 << 4",
      result = "16")
  public static @Nullable Long shiftLeft(long x, long bits) {
    return bits < 0 || bits >= Long.SIZE ? null : x << bits;
  }

  @SqlFunction(
      names = ">>",
      description = "Shifts right, keeping the sign. A distance outside 0 to 63 gives NULL.",
      example = "-16 >> 2",
      result = "-4")
  public static @Nullable Long shiftRight(long x, long bits) {
    return bits < 0 || bits >= Long.SIZE ? null : x >> bits;
  }
}
