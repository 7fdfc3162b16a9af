package io.windrow.compiler.bind;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A comparison of a value of some inner rows with one of the outer row, turned to read "inner
 * operator outer".
 */
record Comparison(Expr inner, String operator, Expr outer) {
  private static final Map<String, String> TURNED =
      Map.of("=", "=", "<", ">", "<=", ">=", ">", "<", ">=", "<=");

  static Optional<Comparison> of(Expr condition, Set<Expr.Symbol> inner) {
    if (condition instanceof Expr.Call call && TURNED.containsKey(call.function().name())) {
      String operator = call.function().name();
      for (int side = 0; side < 2; side++) {
        if (isInner(call.children().get(side), inner)
            && isOuter(call.children().get(1 - side), inner)) {
          return Optional.of(
              new Comparison(
                  call.children().get(side),
                  side == 0 ? operator : requireNonNull(TURNED.get(operator)),
                  call.children().get(1 - side)));
        }
      }
    }
    return Optional.empty();
  }

  static boolean isInner(Expr value, Set<Expr.Symbol> inner) {
    Set<Expr.Symbol> read = Exprs.symbols(value);
    return !read.isEmpty() && inner.containsAll(read);
  }

  static boolean isOuter(Expr value, Set<Expr.Symbol> inner) {
    Set<Expr.Symbol> read = Exprs.symbols(value);
    return !read.isEmpty() && Collections.disjoint(read, inner);
  }
}
