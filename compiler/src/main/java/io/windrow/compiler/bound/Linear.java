package io.windrow.compiler.bound;

import com.google.common.math.LongMath;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A whole number as a sum of terms, each with a factor, and a constant. */
public record Linear(Map<Expr, Long> terms, long constant) {
  public static Linear of(Expr value) {
    Expr expr = bare(value);
    if (expr instanceof Expr.Constant known
        && known.value() instanceof Number number
        && Exprs.isWholeNumber(expr.type())) {
      return new Linear(Map.of(), number.longValue());
    }
    if (expr instanceof Expr.Call call
        && call.children().size() == 2
        && Exprs.isWholeNumber(call.type())
        && Set.of("+", "-").contains(call.function().name())) {
      return of(call.children().get(0))
          .plus(of(call.children().get(1)), call.function().name().equals("+") ? 1 : -1);
    }
    return new Linear(Map.of(expr, 1L), 0);
  }

  /** Takes off the casts that keep the instant. A date stands for its midnight. */
  public static Expr bare(Expr value) {
    Expr expr = Exprs.withoutWidening(value);
    return isCast(expr, ScalarType.DATE, ScalarType.TIMESTAMP) ? expr.children().get(0) : expr;
  }

  public static boolean isCast(Expr expr, Type from, Type to) {
    return expr instanceof Expr.Call call
        && call.function().name().equals("cast")
        && call.type() == to
        && call.children().get(0).type() == from;
  }

  public Linear plus(Linear other, long factor) {
    Map<Expr, Long> sum = new LinkedHashMap<>(terms);
    other.terms.forEach((term, times) -> sum.merge(term, factor * times, Long::sum));
    sum.values().removeIf(times -> times == 0);
    return new Linear(
        sum, LongMath.saturatedAdd(constant, LongMath.saturatedMultiply(factor, other.constant)));
  }

  /** The term, if this is just one term and the constant. */
  public Optional<Expr> single() {
    return terms.size() == 1 && terms.containsValue(1L)
        ? terms.keySet().stream().findFirst()
        : Optional.empty();
  }
}
