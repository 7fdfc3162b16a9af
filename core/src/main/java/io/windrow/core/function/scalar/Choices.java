package io.windrow.core.function.scalar;

import io.windrow.api.function.SqlFunction;
import io.windrow.core.function.declare.Category;
import io.windrow.core.function.declare.Converted;
import io.windrow.core.type.ValueOrder;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Functions that pick one of their arguments, of any type. */
@Category("NULLs and choices")
public final class Choices {
  private Choices() {}

  @SqlFunction(
      names = {"is_null", "isnull"},
      description = "Whether the value is NULL.",
      example = "isnull(NULL)",
      result = "true")
  public static <T> boolean isNull(@Nullable T value) {
    return value == null;
  }

  @SqlFunction(
      names = {"if_null", "ifnull", "nvl"},
      description = "The value, or the fallback when it is NULL.",
      example = "ifnull(NULL, 'none')",
      result = "none")
  public static <T> @Nullable T ifNull(@Nullable T value, @Nullable T fallback) {
    return value != null ? value : fallback;
  }

  @SqlFunction(
      names = "coalesce",
      description = "The first value that is not NULL.",
      example = "coalesce(NULL, 2, 3)",
      result = "2")
  @SafeVarargs
  public static <T> @Nullable T coalesce(@Nullable T... values) {
    for (T value : values) {
      if (value != null) {
        return value;
      }
    }
    return null;
  }

  @SqlFunction(
      names = "nvl2",
      description = "`present` when the value is not NULL, and otherwise `absent`.",
      example = "nvl2(NULL, 2, 1)",
      result = "1")
  public static <V, T> @Nullable T nvl2(
      @Nullable V value, @Nullable T present, @Nullable T absent) {
    return value != null ? present : absent;
  }

  @SqlFunction(
      names = "nullif",
      description = "NULL when the two are equal, and otherwise the first.",
      example = "nullif(0, 0)",
      result = "NULL")
  public static <T> @Nullable T nullIf(T value, @Nullable T other) {
    return other != null && ValueOrder.same(value, other) ? null : value;
  }

  @SqlFunction(
      names = "if",
      description = "`yes` when the condition is true, and otherwise `no`.",
      example = "if(1 > 2, 'a', 'b')",
      result = "b")
  public static <T> @Nullable T choose(
      @Converted @Nullable Boolean condition, @Nullable T yes, @Nullable T no) {
    return condition != null && condition ? yes : no;
  }

  @SqlFunction(
      names = "identity",
      description =
          "The value itself. `identity(...) OVER w` gives one window to all the aggregates inside.",
      example = "identity(1)",
      result = "1")
  public static <T> T identity(T value) {
    return value;
  }

  @SqlFunction(
      names = "maximum",
      description = "The greater of two values.",
      example = "maximum(2, 3.5)",
      result = "3.5")
  public static <T extends Comparable<T>> T maximum(T a, T b) {
    return ValueOrder.compare(a, b) >= 0 ? a : b;
  }

  @SqlFunction(
      names = "minimum",
      description = "The lesser of two values.",
      example = "minimum('a', 'b')",
      result = "a")
  public static <T extends Comparable<T>> T minimum(T a, T b) {
    return ValueOrder.compare(a, b) <= 0 ? a : b;
  }

  @SqlFunction(
      names = "is_distinct_from",
      description =
          "`a IS DISTINCT FROM b`: like `!=`, but NULL is equal to NULL and unlike any value.",
      example = "is_distinct_from(1, NULL)",
      result = "true")
  public static <T> boolean isDistinctFrom(@Nullable T a, @Nullable T b) {
    return (a == null || b == null)
        ? !Objects.equals(a, b)
        : !ValueOrder.category(a).equals(ValueOrder.category(b));
  }

  @SqlFunction(
      names = "greatest",
      description = "The greatest of the values that are not NULL. NaN is greater than any number.",
      example = "greatest(2, NULL, 3.5)",
      result = "3.5")
  @SafeVarargs
  public static <T extends Comparable<T>> @Nullable T greatest(
      @Nullable T first, @Nullable T... others) {
    T best = first;
    for (T value : others) {
      best = value == null ? best : best == null ? value : maximum(best, value);
    }
    return best;
  }

  @SqlFunction(
      names = "least",
      description = "The least of the values that are not NULL.",
      example = "least(2, NULL, 3)",
      result = "2")
  @SafeVarargs
  public static <T extends Comparable<T>> @Nullable T least(
      @Nullable T first, @Nullable T... others) {
    T best = first;
    for (T value : others) {
      best = value == null ? best : best == null ? value : minimum(best, value);
    }
    return best;
  }
}
