package io.windrow.compiler.bind;

import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.From;
import io.windrow.compiler.syntax.Name;
import io.windrow.core.error.Position;
import io.windrow.core.type.ScalarType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Binds one join. Every kind becomes a LEFT JOIN or a LAST JOIN, and a filter if rows without a
 * match go.
 */
final class JoinBinder {
  private final QueryBinder queries;
  private final Environment environment;
  private final Calls calls;
  private final From.Join join;
  private final Position position;

  JoinBinder(QueryBinder queries, From.Join join) {
    this.queries = queries;
    this.join = join;
    environment = queries.environment();
    calls = new Calls(environment);
    position = join.position();
  }

  Scope bind() {
    Scope left = queries.bind(join.left());
    if (!(join.right() instanceof From.Subquery subquery)) {
      return plain(left, queries.bind(join.right()));
    }
    // As in DuckDB, a subquery that names what comes before it is lateral without the word.
    return TiedQuery.bind(
        queries,
        left.inside(queries.outer()),
        subquery.query(),
        free -> plain(left, queries.scopeOf(free, subquery)),
        tied -> lateral(left, tied, subquery));
  }

  private Scope lateral(Scope left, TiedQuery tied, From.Subquery subquery) {
    Expression written = join.condition();
    if (!join.using().isEmpty()
        || (join.kind() != From.Kind.INNER && join.kind() != From.Kind.LEFT)
        || (written != null
            && !(written instanceof Expression.Literal literal
                && Objects.equals(literal.value(), true)))) {
      throw Errors.invalid(
          position,
          "a subquery that names the row before it follows a comma, or LEFT JOIN LATERAL with ON true; put the condition in its WHERE");
    }
    TiedQuery.Outcome outcome = tied.rows();
    Relation relation =
        outcome.addTo().apply(tied.importInto(left.relation(), UnaryOperator.identity()));
    boolean drops = join.kind() == From.Kind.INNER && !outcome.found().equals(Expr.Constant.TRUE);
    Map<Expr.Symbol, Expr> results = new LinkedHashMap<>();
    for (int i = 0; i < tied.names().size(); i++) {
      Expr value = drops ? outcome.values().get(i) : outcome.valueOrNull(i);
      results.put(queries.symbols().create(tied.names().get(i), value), value);
    }
    relation =
        new Relation.Project(
            drops ? new Relation.Filter(relation, outcome.found()) : relation, results);
    return left.with(
            queries.scopeOf(
                new BoundQuery(relation, List.copyOf(results.keySet()), tied.names()), subquery))
        .over(relation);
  }

  private Scope plain(Scope left, Scope right) {
    Set<Expr.Symbol> shared = new HashSet<>();
    List<Expr> conditions = new ArrayList<>();
    for (Name name : join.using()) {
      Expression.ColumnName column =
          new Expression.ColumnName(List.of(name.text()), name.position());
      List<Expr> pair =
          ComparedText.align(
              List.of(column, column),
              List.of(left.resolve(column), right.resolve(column)),
              environment);
      boolean bounds = isAsOf() && conditions.size() == join.using().size() - 1;
      conditions.add(calls.scalar(bounds ? ">=" : "=", pair, name.position()));
      shared.add(right.resolve(column));
    }
    Scope both = left.with(right.hiding(shared));
    if (join.condition() != null) {
      conditions.add(
          ExpressionBinder.forClause(environment, both.inside(queries.outer()), "ON")
              .condition(join.condition()));
    }
    List<Relation.SortKey> order =
        isAsOf()
            ? List.of(nearest(conditions, right.symbols()))
            : join.orderBy().stream()
                .map(
                    item ->
                        new Relation.SortKey(
                            SelectBinder.sortable(
                                ExpressionBinder.forClause(
                                        environment, right, "the ORDER BY of a join")
                                    .key(item.key(), "ORDER BY"),
                                item),
                            item.descending(),
                            !item.saysNulls() || item.nullsFirst()))
                .toList();
    Set<Expr.Symbol> rightSymbols = right.symbols();
    Relation candidates = right.relation();
    Expr.Symbol matched = queries.symbols().create("matched", ScalarType.BOOL);
    if (!join.kind().keepsUnmatched()) {
      rightSymbols.add(matched);
      candidates = new Relation.Project(candidates, Map.of(matched, Expr.Constant.TRUE));
    }
    Relation joined =
        new Relation.Join(
            left.relation(),
            candidates,
            rightSymbols,
            List.copyOf(rightSymbols),
            join.kind() == From.Kind.LAST || isAsOf(),
            order,
            Exprs.and(conditions),
            join.kind().name().replace('_', ' ') + " JOIN",
            join.kind() == From.Kind.LAST || queries.isView(join.right()),
            position);
    return both.over(join.kind().keepsUnmatched() ? joined : new Relation.Filter(joined, matched));
  }

  private boolean isAsOf() {
    return join.kind() == From.Kind.ASOF || join.kind() == From.Kind.ASOF_LEFT;
  }

  /**
   * The order whose last match is the nearest by the one inequality. It may add a condition that
   * says the same.
   */
  private Relation.SortKey nearest(List<Expr> conditions, Set<Expr.Symbol> right) {
    List<Comparison> bounds =
        Exprs.conjuncts(Exprs.and(conditions)).stream()
            .flatMap(condition -> Comparison.of(condition, right).stream())
            .filter(comparison -> !comparison.operator().equals("="))
            .toList();
    if (bounds.size() != 1) {
      throw Errors.invalid(
          position,
          "an ASOF JOIN needs exactly one inequality between its sides, such as a.ts >= b.ts; with more, write LAST JOIN b ORDER BY b.ts ON ...");
    }
    Comparison bound = bounds.get(0);
    boolean backwards = bound.operator().startsWith("<");
    Expr time = bound.inner();
    Expr own = bound.outer();
    if (time.type() == ScalarType.DATE) {
      time = calls.cast(time, ScalarType.TIMESTAMP, position);
      own = calls.cast(own, ScalarType.TIMESTAMP, position);
    }
    if (!Exprs.isWholeNumber(time.type())) {
      return new Relation.SortKey(time, !backwards, true);
    }
    if (!backwards) {
      time = WindowOrder.reversed(time, calls, position);
      own = WindowOrder.reversed(own, calls, position);
    }
    if (!time.equals(bound.inner())) {
      conditions.add(calls.scalar("<=", position, time, own)); // lets the search start at the match
    }
    return new Relation.SortKey(time, false, true);
  }
}
