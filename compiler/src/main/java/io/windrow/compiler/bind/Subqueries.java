package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.syntax.Expression;
import io.windrow.core.error.Position;
import io.windrow.core.type.ScalarType;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Collects the subqueries in the expressions of a SELECT. Each gives one symbol, and a step that
 * computes it.
 */
final class Subqueries {
  private static final Expr ZERO = new Expr.Constant(0L, ScalarType.BIGINT);

  /**
   * Adds steps to the outer relation. The function rewrites what they read of it, as grouping
   * needs.
   */
  private interface Step extends BiFunction<Relation, UnaryOperator<Expr>, Relation> {}

  private final QueryBinder queries;
  private final Calls calls;
  private final Scope around;
  private final Map<Symbol, Step> waiting = new LinkedHashMap<>();
  private final Set<Symbol> results = new HashSet<>();

  Subqueries(QueryBinder queries, Scope around) {
    this.queries = queries;
    this.around = around;
    calls = new Calls(queries.environment());
  }

  boolean gives(Symbol symbol) {
    return results.contains(symbol);
  }

  /** Adds the steps of the subqueries that these expressions read. */
  Relation addTo(Relation input, List<? extends Expr> readers, UnaryOperator<Expr> outer) {
    Relation relation = input;
    for (Symbol symbol : Exprs.symbols(readers)) {
      Step step = waiting.remove(symbol);
      relation = step == null ? relation : step.apply(relation, outer);
    }
    return relation;
  }

  Relation addAllTo(Relation input, UnaryOperator<Expr> outer) {
    return addTo(input, List.copyOf(waiting.keySet()), outer);
  }

  private Symbol add(Expr value, @Nullable TiedQuery tied, Step step) {
    Symbol result = queries.symbols().create("subquery", value);
    results.add(result);
    waiting.put(
        result,
        (input, outer) ->
            new Relation.Project(
                step.apply(tied == null ? input : tied.importInto(input, outer), outer),
                Map.of(result, value)));
    return result;
  }

  private Symbol aggregated(
      TiedRows rows, @Nullable TiedQuery tied, Function<TiedRows.Aggregates, Expr> value) {
    TiedRows.Aggregates aggregates = rows.aggregates(queries);
    return add(value.apply(aggregates), tied, (input, outer) -> aggregates.addTo(input));
  }

  private Symbol ofOneRow(TiedQuery tied, Function<TiedQuery.Outcome, Expr> value) {
    TiedQuery.Outcome row = tied.rows();
    return add(value.apply(row), tied, (input, outer) -> row.addTo().apply(input));
  }

  private static Expr oneColumn(List<? extends Expr> values, Position position) {
    if (values.size() != 1) {
      throw Errors.invalid(
          position,
          "this subquery has "
              + values.size()
              + " columns, and one is expected; for several, put it in FROM with LATERAL");
    }
    return values.get(0);
  }

  Expr scalar(Expression.Subquery subquery) {
    Position position = subquery.position();
    return TiedQuery.bind(
        queries,
        around,
        subquery.query(),
        free ->
            aggregated(
                TiedRows.of(free, position),
                null,
                rows -> rows.add("only", oneColumn(free.symbols(), position))),
        tied -> {
          Expr value = oneColumn(tied.values(), position);
          return tied.isOneRow()
              ? ofOneRow(tied, row -> row.valueOrNull(0))
              : aggregated(tied.allRows(true), tied, rows -> rows.add("only", value));
        });
  }

  Expr exists(Expression.Exists exists) {
    Position position = exists.position();
    Function<TiedRows.Aggregates, Expr> any =
        rows -> calls.scalar(">", position, rows.add("count"), ZERO);
    return TiedQuery.bind(
        queries,
        around,
        exists.query(),
        free -> aggregated(TiedRows.of(free, position), null, any),
        tied ->
            tied.isOneRow()
                ? ofOneRow(tied, row -> new Conditions(calls, position).is(row.found(), true))
                : aggregated(tied.allRows(false), tied, any));
  }

  /** Unless it has to be {@code exact}, it gives false for NULL, and spares a second pass. */
  Expr in(Expr value, Expression.InQuery in, boolean exact) {
    Position position = in.position();
    if (!Exprs.find(Expr.OfCurrentRow.class, List.of(value)).isEmpty()) {
      throw Errors.invalid(
          position,
          "a window's result cannot be sought in a subquery; compute it in a subquery of its own");
    }
    return TiedQuery.bind(
        queries,
        around,
        in.query(),
        free ->
            among(
                value,
                oneColumn(free.symbols(), position),
                TiedRows.of(free, position),
                null,
                in,
                exact),
        tied -> {
          if (tied.isOneRow()) {
            throw Errors.invalid(
                position, "this subquery gives one row; compare with = in the place of IN");
          }
          return among(
              value, oneColumn(tied.values(), position), tied.allRows(false), tied, in, exact);
        });
  }

  private Expr among(
      Expr value,
      Expr column,
      TiedRows rows,
      @Nullable TiedQuery tied,
      Expression.InQuery in,
      boolean exact) {
    Position position = in.position();
    List<Expr> pair =
        ComparedText.align(List.of(in.value(), in), List.of(value, column), queries.environment());
    Symbol sought = queries.symbols().create("sought", pair.get(0));
    TiedRows.Aggregates equal =
        rows.where(calls.scalar("=", position, column, sought)).aggregates(queries);
    Expr found = calls.scalar(">", position, equal.add("count"), ZERO);
    TiedRows.Aggregates all = exact ? rows.aggregates(queries) : null;
    if (all != null) {
      Expr unknown =
          Conditions.logical(
              true,
              List.of(
                  calls.scalar(">", position, all.add("count"), ZERO),
                  Conditions.logical(
                      false,
                      List.of(
                          new Expr.IsNull(sought),
                          calls.scalar(
                              "<", position, all.add("count", column), all.add("count"))))));
      found =
          new Conditions(calls, position)
              .choice(
                  List.of(found, unknown),
                  List.of(
                      Expr.Constant.TRUE,
                      new Expr.Constant(null, ScalarType.BOOL),
                      new Expr.Constant(false, ScalarType.BOOL)));
    }
    return add(
        found,
        tied,
        (input, outer) -> {
          Relation relation =
              equal.addTo(
                  new Relation.Project(
                      addTo(input, List.of(value), outer),
                      Map.of(sought, outer.apply(pair.get(0)))));
          return all == null ? relation : all.addTo(relation);
        });
  }
}
