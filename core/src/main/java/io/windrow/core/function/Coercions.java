package io.windrow.core.function;

import io.windrow.core.type.ArrayType;
import io.windrow.core.type.MapType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.List;
import java.util.Optional;

/** The conversions that happen without a CAST. */
public final class Coercions {
  public static final int IMPOSSIBLE = -1;

  /** Each of these converts to those after it. */
  private static final List<Type> WIDENING =
      List.of(
          ScalarType.BOOL,
          ScalarType.SMALLINT,
          ScalarType.INT,
          ScalarType.BIGINT,
          ScalarType.FLOAT,
          ScalarType.DOUBLE);

  private Coercions() {}

  /**
   * The type that values of both types can have, as in the results of CASE. Any scalar can become a
   * string.
   */
  public static Optional<Type> common(Type a, Type b) {
    if (a.equals(b) || b == ScalarType.NULL) {
      return Optional.of(a);
    }
    if (a == ScalarType.NULL) {
      return Optional.of(b);
    }
    if (a instanceof ArrayType x && b instanceof ArrayType y) {
      return common(x.element(), y.element()).map(ArrayType::new);
    }
    if (a instanceof MapType x && b instanceof MapType y) {
      return common(x.key(), y.key())
          .flatMap(key -> common(x.value(), y.value()).map(value -> new MapType(key, value)));
    }
    if (!(a instanceof ScalarType && b instanceof ScalarType)) {
      return Optional.empty();
    }
    if (a == ScalarType.STRING || b == ScalarType.STRING) {
      return Optional.of(ScalarType.STRING);
    }
    if (WIDENING.contains(a) && WIDENING.contains(b)) {
      Type wider = WIDENING.get(Math.max(WIDENING.indexOf(a), WIDENING.indexOf(b)));
      return Optional.of(
          wider == ScalarType.FLOAT && (a == ScalarType.BIGINT || b == ScalarType.BIGINT)
              ? ScalarType.DOUBLE
              : wider);
    }
    Type other = a == ScalarType.TIMESTAMP ? b : a;
    boolean isTime =
        (a == ScalarType.TIMESTAMP || b == ScalarType.TIMESTAMP)
            && (other == ScalarType.DATE || other == ScalarType.BIGINT || other == ScalarType.INT);
    return isTime ? Optional.of(ScalarType.TIMESTAMP) : Optional.empty();
  }

  /**
   * The type in which two values are compared. Booleans compare as 0 and 1, and a FLOAT cannot hold
   * every INT.
   */
  public static Optional<Type> comparison(Type a, Type b) {
    return common(a, b)
        .filter(ScalarType.class::isInstance)
        .map(
            type ->
                type == ScalarType.FLOAT && (a == ScalarType.INT || b == ScalarType.INT)
                    ? ScalarType.DOUBLE
                    : type)
        .map(
            type ->
                type == ScalarType.BOOL || type == ScalarType.NULL ? ScalarType.SMALLINT : type);
  }

  /**
   * How unwanted it is to pass one type as another. An integer would rather be a DOUBLE than a
   * FLOAT.
   */
  public static int cost(Type from, Type to) {
    if (from.equals(to)) {
      return 0;
    }
    int target = WIDENING.indexOf(to);
    if (from == ScalarType.NULL) {
      return 1 + (target < 0 ? WIDENING.size() : target);
    }
    if (from instanceof ArrayType x && to instanceof ArrayType y) {
      return cost(x.element(), y.element());
    }
    int source = WIDENING.indexOf(from);
    if (source < 0 || target < source) {
      return IMPOSSIBLE;
    }
    return !ScalarType.isFloating(to)
        ? 10 * (target - source)
        : from == ScalarType.FLOAT ? 50 : to == ScalarType.DOUBLE ? 100 : 110;
  }
}
