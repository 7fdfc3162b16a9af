package io.windrow.compiler.bind;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.syntax.Window;
import io.windrow.core.error.Position;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Collects the keys and aggregates of a SELECT's groups, and rewrites what is computed after them.
 */
final class Grouping implements ExpressionBinder.AggregateSink {
  private final Calls calls;
  private final Symbols symbols;
  private final Set<Symbol> input;
  private final Map<Expr, Symbol> keys = new LinkedHashMap<>();
  private final Map<List<Object>, AggregateCall> aggregates = new LinkedHashMap<>();
  private final Subqueries subqueries;
  private boolean applied;

  Grouping(Environment environment, Symbols symbols, Scope scope) {
    this.calls = new Calls(environment);
    this.symbols = symbols;
    input = scope.symbols();
    subqueries = requireNonNull(scope.subqueries());
  }

  /** What its keys and aggregates read of each row. */
  List<Expr> read() {
    return Stream.concat(
            keys.keySet().stream(), AggregateCall.argumentsOf(aggregates.values()).stream())
        .toList();
  }

  boolean isEmpty() {
    return keys.isEmpty() && aggregates.isEmpty();
  }

  boolean isApplied() {
    return applied;
  }

  boolean readsOnlyInput(Expr expr) {
    return Exprs.symbols(expr).stream()
            .allMatch(symbol -> input.contains(symbol) || subqueries.gives(symbol))
        && Exprs.find(Expr.OfCurrentRow.class, List.of(expr)).isEmpty();
  }

  void addKey(Expr key) {
    keys.computeIfAbsent(
        key,
        unused ->
            symbols.create(key instanceof Symbol column ? column.name() : ExprText.of(key), key));
  }

  @Override
  public Expr add(AggregateUse use, @Nullable Window window) {
    String name = use.name();
    Position position = use.position();
    if (window != null) {
      throw Errors.invalid(position, "a window cannot be used here; compute it in a subquery");
    }
    if (!calls.isAggregate(name)) {
      throw Errors.invalid(position, name + " needs a window: write " + name + "(...) OVER w");
    }
    if (!use.read().stream().allMatch(this::readsOnlyInput)) {
      throw Errors.invalid(
          position, name + " has no OVER, so its argument cannot hold another aggregate");
    }
    return aggregates
        .computeIfAbsent(use.identity(), unused -> calls.aggregate(use, null, symbols))
        .result();
  }

  Relation over(Relation relation, Position position) {
    applied = true;
    input.addAll(Exprs.symbols(read()));
    Map<Symbol, Expr> keyValues = new LinkedHashMap<>();
    keys.forEach((value, symbol) -> keyValues.put(symbol, value));
    return new Relation.Grouped(relation, keyValues, List.copyOf(aggregates.values()), position);
  }

  /** The expression over groups instead of over rows; unchanged in a SELECT without groups. */
  Expr lift(Expr expr, Position position) {
    return !applied
        ? expr
        : Exprs.rewrite(
            expr,
            part -> {
              Symbol key = keys.get(part);
              if (key == null && part instanceof Symbol column && input.contains(column)) {
                throw Errors.invalid(
                    position,
                    "column \""
                        + column.name()
                        + "\" is neither in GROUP BY nor in an aggregate"
                        + (keys.isEmpty() ? "; does an aggregate lack its OVER?" : ""));
              }
              return key;
            });
  }
}
