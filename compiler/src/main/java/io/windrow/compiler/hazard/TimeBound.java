package io.windrow.compiler.hazard;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A condition of a join, read as a bound: {@code right} is at most, or at least, {@code left +
 * gap}. Strict comparisons are one closer.
 */
record TimeBound(Expr right, boolean upper, Expr left, long gap) {
  /**
   * The bounds in conditions such as {@code r.ts < l.ts} and {@code l.ts - r.ts <= 1h}. An equality
   * gives two.
   */
  static List<TimeBound> of(List<Expr> conditions, Set<Expr.Symbol> rightSymbols) {
    List<TimeBound> bounds = new ArrayList<>();
    for (Expr condition : conditions) {
      if (condition instanceof Expr.Call call
          && Set.of("=", "<", "<=", ">", ">=").contains(call.function().name())) {
        add(call, rightSymbols, bounds);
      }
    }
    return bounds;
  }

  private static void add(
      Expr.Call comparison, Set<Expr.Symbol> rightSymbols, List<TimeBound> bounds) {
    Linear difference =
        Linear.of(comparison.children().get(0)).plus(Linear.of(comparison.children().get(1)), -1);
    Optional<Expr> right = term(difference, rightSymbols::containsAll);
    Optional<Expr> left = term(difference, symbols -> Collections.disjoint(symbols, rightSymbols));
    if (difference.terms().size() != 2 || right.isEmpty() || left.isEmpty()) {
      return;
    }
    long sign = difference.terms().getOrDefault(right.get(), 0L);
    if (Math.abs(sign) != 1 || difference.terms().getOrDefault(left.get(), 0L) != -sign) {
      return;
    }
    String operator = comparison.function().name();
    long gap = -sign * Span.clamp(difference.constant());
    long strict = operator.endsWith("=") ? 0 : 1;
    if (!operator.startsWith(sign > 0 ? ">" : "<")) {
      bounds.add(new TimeBound(right.get(), true, left.get(), gap - strict));
    }
    if (!operator.startsWith(sign > 0 ? "<" : ">")) {
      bounds.add(new TimeBound(right.get(), false, left.get(), gap + strict));
    }
  }

  private static Optional<Expr> term(Linear sum, Predicate<Set<Expr.Symbol>> reads) {
    return sum.terms().keySet().stream()
        .filter(term -> !Exprs.symbols(term).isEmpty() && reads.test(Exprs.symbols(term)))
        .findFirst();
  }
}
