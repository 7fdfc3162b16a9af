package io.windrow.core.function.scalar;

import io.windrow.api.function.SqlFunction;
import io.windrow.core.function.declare.Category;
import io.windrow.core.function.declare.Compares;
import io.windrow.core.type.ValueText;

/** Comparisons, and the logical operators that give NULL for any NULL. */
@Category("Operators")
public final class Comparisons {
  private Comparisons() {}

  @SqlFunction(
      names = "=",
      description = "Whether a and b are equal.",
      example = "1 = 1.0",
      result = "true")
  @Compares
  public static boolean equal(long a, long b) {
    return a == b;
  }

  @Compares
  public static boolean equal(double a, double b) {
    return a == b;
  }

  @Compares
  public static boolean equal(String a, String b) {
    return a.equals(b);
  }

  @SqlFunction(
      names = "!=",
      description = "Whether a and b are not equal.",
      example = "'a' <> 'b'",
      result = "true")
  @Compares
  public static boolean notEqual(long a, long b) {
    return a != b;
  }

  @Compares
  public static boolean notEqual(double a, double b) {
    return a != b;
  }

  @Compares
  public static boolean notEqual(String a, String b) {
    return !a.equals(b);
  }

  @SqlFunction(
      names = "<",
      description = "Whether a is less than b.",
      example = "date('2020-05-01') < date('2020-05-02')",
      result = "true")
  @Compares
  public static boolean less(long a, long b) {
    return a < b;
  }

  @Compares
  public static boolean less(double a, double b) {
    return a < b;
  }

  @Compares
  public static boolean less(String a, String b) {
    return ValueText.compare(a, b) < 0;
  }

  @SqlFunction(
      names = "<=",
      description = "Whether a is at most b.",
      example = "2 <= 1",
      result = "false")
  @Compares
  public static boolean atMost(long a, long b) {
    return a <= b;
  }

  @Compares
  public static boolean atMost(double a, double b) {
    return a <= b;
  }

  @Compares
  public static boolean atMost(String a, String b) {
    return ValueText.compare(a, b) <= 0;
  }

  @SqlFunction(
      names = ">",
      description = "Whether a is greater than b.",
      example = "'b' > 'a'",
      result = "true")
  @Compares
  public static boolean greater(long a, long b) {
    return a > b;
  }

  @Compares
  public static boolean greater(double a, double b) {
    return a > b;
  }

  @Compares
  public static boolean greater(String a, String b) {
    return ValueText.compare(a, b) > 0;
  }

  @SqlFunction(
      names = ">=",
      description = "Whether a is at least b.",
      example = "1 >= NULL",
      result = "NULL")
  @Compares
  public static boolean atLeast(long a, long b) {
    return a >= b;
  }

  @Compares
  public static boolean atLeast(double a, double b) {
    return a >= b;
  }

  @Compares
  public static boolean atLeast(String a, String b) {
    return ValueText.compare(a, b) >= 0;
  }

  @SqlFunction(
      names = "not",
      description = "The opposite of a condition. `!` is the same.",
      example = "NOT 0",
      result = "true")
  public static boolean not(boolean condition) {
    return !condition;
  }

  @SqlFunction(
      names = "xor",
      description = "Whether exactly one of the conditions holds.",
      example = "true XOR true",
      result = "false")
  public static boolean xor(boolean a, boolean b) {
    return a ^ b;
  }
}
