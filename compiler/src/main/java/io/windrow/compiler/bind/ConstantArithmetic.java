package io.windrow.compiler.bind;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.math.BigInteger;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Arithmetic on whole constants. It widens where the same on columns would wrap. */
final class ConstantArithmetic {
  private ConstantArithmetic() {}

  /** The constant that was computed, or a wider one if that has wrapped. */
  static Expr.Constant checked(
      String function, List<@Nullable Object> arguments, Expr.Constant computed) {
    Type type = computed.type();
    if (!(computed.value() instanceof Number result)
        || !Exprs.isWholeNumber(type)
        || !arguments.stream().allMatch(ConstantArithmetic::isWhole)) {
      return computed;
    }
    BigInteger exact =
        exact(
            function,
            arguments.stream()
                .map(value -> BigInteger.valueOf(((Number) requireNonNull(value)).longValue()))
                .toList());
    if (exact == null || exact.equals(BigInteger.valueOf(result.longValue()))) {
      return computed;
    }
    if (exact.bitLength() >= Long.SIZE) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "the result, "
              + exact
              + ", is out of the range of bigint; make one of the numbers a double");
    }
    return exact.bitLength() < Integer.SIZE
        ? new Expr.Constant(exact.intValue(), ScalarType.INT)
        : new Expr.Constant(exact.longValue(), ScalarType.BIGINT);
  }

  private static boolean isWhole(@Nullable Object value) {
    return value instanceof Short || value instanceof Integer || value instanceof Long;
  }

  private static @Nullable BigInteger exact(String function, List<BigInteger> values) {
    return switch (function + values.size()) {
      case "+2" -> values.get(0).add(values.get(1));
      case "-2" -> values.get(0).subtract(values.get(1));
      case "*2" -> values.get(0).multiply(values.get(1));
      case "div2" -> values.get(0).divide(values.get(1));
      case "-1" -> values.get(0).negate();
      case "abs1" -> values.get(0).abs();
      default -> null;
    };
  }
}
