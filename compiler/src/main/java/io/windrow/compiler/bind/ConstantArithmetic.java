package io.windrow.compiler.bind;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Longs;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Arithmetic on whole constants. It widens where the same on columns would wrap. */
final class ConstantArithmetic {
  /** Rounding a bigint to this many places left of the point gives 0. */
  private static final int MOST_DIGITS = 20;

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
      case "inc1" -> values.get(0).add(BigInteger.ONE);
      case "round2" ->
          new BigDecimal(values.get(0))
              .setScale(
                  (int) Longs.constrainToRange(values.get(1).longValue(), -MOST_DIGITS, 0),
                  RoundingMode.HALF_UP)
              .toBigInteger();
      default -> null;
    };
  }
}
