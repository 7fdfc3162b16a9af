package io.windrow.core.function.scalar;

import io.windrow.api.function.SqlFunction;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.declare.Category;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Arrays of numbers as vectors. Terms are added as doubles, from the first element on. */
@Category("Arrays and maps")
public final class Vectors {
  private Vectors() {}

  @SqlFunction(
      names = {
        "dot_product",
        "list_dot_product",
        "list_inner_product",
        "array_dot_product",
        "array_inner_product"
      },
      description =
          "The sum of the products of the elements. Arrays of unequal length are an error, and so is a NULL element.",
      example = "dot_product([1, 2], [3, 4])",
      result = "11.0")
  public static double dotProduct(List<@Nullable Double> a, List<@Nullable Double> b) {
    if (a.size() != b.size()) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA,
          "two vectors must have the same length, but these have "
              + a.size()
              + " and "
              + b.size()
              + " elements");
    }
    double sum = 0;
    for (int i = 0; i < a.size(); i++) {
      sum += element(a, i) * element(b, i);
    }
    return sum;
  }

  @SqlFunction(
      names = {"cosine_similarity", "list_cosine_similarity", "array_cosine_similarity"},
      description =
          "The cosine of the angle between two vectors, from -1 to 1. NaN if one is all zeros, and NULL if both are empty. Arrays of unequal length are an error, and so is a NULL element.",
      example = "cosine_similarity([3, 4], [4, 3])",
      result = "0.96")
  public static @Nullable Double cosineSimilarity(
      List<@Nullable Double> a, List<@Nullable Double> b) {
    double cosine = dotProduct(a, b) / Math.sqrt(dotProduct(a, a) * dotProduct(b, b));
    return a.isEmpty() ? null : Math.max(-1, Math.min(1, cosine));
  }

  private static double element(List<@Nullable Double> vector, int index) {
    Double element = vector.get(index);
    if (element == null) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA,
          "a vector cannot hold NULL, but its element at index " + index + " is NULL");
    }
    return element;
  }
}
