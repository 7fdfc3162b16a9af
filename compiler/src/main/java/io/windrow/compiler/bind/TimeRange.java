package io.windrow.compiler.bind;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.bound.CalendarShift;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Linear;
import io.windrow.core.type.ScalarType;
import io.windrow.execution.frame.Frame;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The rows whose {@code inner} time is from {@code first} to {@code last} after the {@code outer}
 * one. Earlier is negative, and {@link Frame#UNBOUNDED} is no bound.
 *
 * @param settled the conditions that say no more than this
 */
record TimeRange(Expr inner, Expr outer, long first, long last, List<Expr> settled) {

  /**
   * Of the pairs of values that the conditions bound, the one that is most like a range of time.
   */
  static Optional<TimeRange> find(List<Expr> conditions, Set<Expr.Symbol> innerSymbols) {
    List<TimeRange> bounds =
        conditions.stream().flatMap(condition -> of(condition, innerSymbols).stream()).toList();
    return bounds.stream()
        .filter(bound -> bound.last != Frame.UNBOUNDED || bound.isOfInstants())
        .min(
            Comparator.comparing((TimeRange bound) -> !bound.isOfInstants())
                .thenComparing(bound -> bound.last == Frame.UNBOUNDED))
        .map(
            best ->
                bounds.stream()
                    .reduce(
                        new TimeRange(
                            best.inner, best.outer, -Frame.UNBOUNDED, Frame.UNBOUNDED, List.of()),
                        TimeRange::within));
  }

  private boolean isOfInstants() {
    return inner.type() == ScalarType.TIMESTAMP || inner.type() == ScalarType.DATE;
  }

  private static Optional<TimeRange> of(Expr condition, Set<Expr.Symbol> innerSymbols) {
    if (!(condition instanceof Expr.Call call)
        || !Set.of("<", "<=", ">", ">=").contains(call.function().name())) {
      return Optional.empty();
    }
    Linear difference =
        Linear.of(call.children().get(0)).plus(Linear.of(call.children().get(1)), -1);
    Map<Expr, Long> terms = difference.terms();
    Expr inner =
        terms.keySet().stream()
            .filter(term -> Comparison.isInner(term, innerSymbols))
            .findFirst()
            .orElse(null);
    Expr outer =
        terms.keySet().stream()
            .filter(term -> Comparison.isOuter(term, innerSymbols))
            .findFirst()
            .orElse(null);
    if (inner == null
        || outer == null
        || !Set.copyOf(terms.values()).equals(Set.of(1L, -1L))
        || terms.size() != 2
        || !Stream.of(inner, outer)
            .allMatch(term -> Exprs.isWholeNumber(term.type()) || term.type() == ScalarType.DATE)
        || Math.abs((double) difference.constant()) > Frame.UNBOUNDED / 8.0) {
      return Optional.empty();
    }
    long sign = requireNonNull(terms.get(inner));
    long gap = -sign * difference.constant();
    long strict = call.function().name().endsWith("=") ? 0 : 1;
    return Optional.of(
        call.function().name().startsWith(sign > 0 ? "<" : ">")
            ? new TimeRange(inner, outer, -Frame.UNBOUNDED, gap - strict, List.of(condition))
            : new TimeRange(inner, outer, gap + strict, Frame.UNBOUNDED, List.of(condition)));
  }

  private TimeRange within(TimeRange bound) {
    if (!bound.inner.equals(inner)) {
      return this;
    }
    if (bound.outer.equals(outer)) {
      return new TimeRange(
          inner,
          outer,
          Math.max(first, bound.first),
          Math.min(last, bound.last),
          Stream.concat(settled.stream(), bound.settled.stream()).toList());
    }
    // A bound by the calendar still has to be tested, but keeps the frame short.
    return CalendarShift.of(bound.outer)
        .filter(shift -> bound.last == Frame.UNBOUNDED && shift.time().equals(outer))
        .map(
            shift ->
                new TimeRange(
                    inner, outer, Math.max(first, bound.first + shift.least()), last, settled))
        .orElse(this);
  }
}
