package io.windrow.compiler.bind;

import com.google.common.collect.Sets;
import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.syntax.From;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Window;
import io.windrow.core.error.Position;
import io.windrow.core.type.ScalarType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A subquery that names columns of the row around it. */
final class TiedQuery {
  /** Ends the attempt to bind a subquery on its own. */
  private static final class Tied extends RuntimeException {
    private static final long serialVersionUID = 1;

    Tied() {
      super(null, null, false, false);
    }
  }

  /**
   * The subquery's row for an outer row.
   *
   * @param found whether there is one. Its values mean nothing otherwise
   * @param matched the symbols that are NULL without a row anyway
   * @param addTo adds to the outer relation what these are computed from
   */
  record Outcome(
      List<Expr> values, Expr found, Set<Symbol> matched, UnaryOperator<Relation> addTo) {
    Expr valueOrNull(int column) {
      return found.equals(Expr.Constant.TRUE)
              || (values.get(column) instanceof Symbol symbol && matched.contains(symbol))
          ? values.get(column)
          : Exprs.onlyIf(found, values.get(column));
    }
  }

  private static final long ALL = Long.MAX_VALUE;

  private final QueryBinder queries;
  private final Environment environment;
  private final Scope around;
  private final Position position;

  /** For each column of the outer row that is named, the symbol that stands for it inside. */
  private final Map<Symbol, Symbol> imports;

  private final List<String> names = new ArrayList<>();
  private final List<Expr> values = new ArrayList<>();
  private final List<Relation.SortKey> order = new ArrayList<>();
  private final long limit;
  private final boolean distinct;
  private final TiedRows rows;
  private TiedRows.@Nullable Aggregates aggregates;
  private Expr having = Expr.Constant.TRUE;

  /**
   * Binds a subquery, and goes on in one way if it stands on its own, and in another if it is tied.
   */
  @SuppressWarnings("ReferenceEquality") // the signal of an outer subquery passes through
  static <T> T bind(
      QueryBinder queries,
      Scope around,
      Query query,
      Function<BoundQuery, T> free,
      Function<TiedQuery, T> tied) {
    Tied signal = new Tied();
    BoundQuery bound;
    try {
      bound =
          queries.inside(
              new Scope.Outer(
                  around,
                  (column, position) -> {
                    throw signal;
                  }),
              () -> queries.bind(query));
    } catch (Tied thrown) {
      if (thrown != signal) {
        throw thrown;
      }
      return tied.apply(tied(queries, around, query, new LinkedHashMap<>()));
    }
    return free.apply(bound);
  }

  private static TiedQuery tied(
      QueryBinder queries, Scope around, Query query, Map<Symbol, Symbol> imports) {
    return query instanceof Query.With with
        ? queries.with(with, body -> tied(queries, around, body, imports))
        : queries.inside(
            new Scope.Outer(
                around,
                (column, position) -> {
                  throw Errors.invalid(
                      position,
                      "column \""
                          + column.name()
                          + "\" of the outer row can be named only in the WHERE and the results of the subquery itself; move the condition there, or compute the inner subquery in a LATERAL of its own");
                }),
            () -> new TiedQuery(queries, around, query, imports));
  }

  private TiedQuery(QueryBinder queries, Scope around, Query query, Map<Symbol, Symbol> imports) {
    this.queries = queries;
    this.around = around;
    this.imports = imports;
    environment = queries.environment();
    position = query.position();
    limit = query instanceof Query.Limited limited ? limited.limit() : ALL;
    Query unlimited =
        query instanceof Query.Limited limited && limited.offset() == 0 && limit > 0
            ? limited.input()
            : query;
    Query unordered = unlimited instanceof Query.Ordered ordered ? ordered.input() : unlimited;
    if (!(unordered instanceof Query.Select select)
        || !select.groupBy().isEmpty()
        || !select.windows().isEmpty()
        || select.qualify() != null) {
      throw Errors.invalid(
          position,
          "a subquery that names the outer row is one SELECT, without GROUP BY, windows, OFFSET or LIMIT 0; aggregate all its rows, with FILTER (WHERE ...) for each group, or last_k(x, 2)[1] for the one before the newest");
    }
    distinct = select.distinct();
    Source source = source(select.from());
    Subqueries nested = new Subqueries(queries, source.scope().inside(queries.outer()));
    Scope scope =
        source
            .scope()
            .inside(
                new Scope.Outer(
                    around,
                    (column, at) ->
                        imports.computeIfAbsent(
                            column, unused -> queries.symbols().create(column.name(), column))));
    scope = scope.with(new Aliases(select.items()), nested);
    Expr where =
        select.where() == null
            ? Expr.Constant.TRUE
            : ExpressionBinder.forClause(environment, scope, "WHERE").filter(select.where());
    Set<Symbol> symbols = new LinkedHashSet<>(source.rows().symbols());
    Exprs.symbols(where).stream().filter(nested::gives).forEach(symbols::add);
    boolean afterLimit = source.rows().newest() != null;
    rows =
        new TiedRows(
            nested.addAllTo(source.rows().relation(), UnaryOperator.identity()),
            symbols,
            afterLimit ? source.rows().conditions() : Exprs.conjuncts(where),
            source.rows().newest(),
            position);
    bindResults(
        select,
        unlimited instanceof Query.Ordered ordered ? ordered.keys() : List.of(),
        scope.withoutSubqueries(),
        afterLimit ? where : Expr.Constant.TRUE);
  }

  private record Source(Scope scope, TiedRows rows) {}

  private Source source(@Nullable From from) {
    if (from instanceof From.Subquery subquery && subquery.query() instanceof Query.Limited) {
      return bind(
          queries,
          around,
          subquery.query(),
          free -> source(queries.scopeOf(free, subquery)),
          unused -> newest(tied(queries, around, subquery.query(), imports), subquery));
    }
    return source(from == null ? Scope.EMPTY : queries.bind(from));
  }

  private Source source(Scope scope) {
    return new Source(
        scope, new TiedRows(scope.relation(), scope.symbols(), List.of(), null, position));
  }

  /**
   * As in {@code FROM (SELECT ... WHERE p.k = l.k AND p.ts < l.ts ORDER BY p.ts DESC LIMIT 10)}.
   */
  private Source newest(TiedQuery inner, From.Subquery subquery) {
    if (inner.aggregates != null
        || inner.distinct
        || inner.rows.newest() != null
        || inner.order.size() != 1
        || inner.order.get(0).descending()
        || !inner.rows.symbols().containsAll(Exprs.symbols(inner.values))) {
      throw Errors.invalid(
          inner.position,
          "to aggregate the newest rows, select their own columns with ORDER BY time DESC LIMIT n; that takes no second ORDER BY item, and of tied rows keeps the last to arrive");
    }
    Map<Symbol, Expr> columns = new LinkedHashMap<>();
    inner.values.forEach(
        value ->
            columns.put(queries.symbols().create(inner.names.get(columns.size()), value), value));
    Relation relation = new Relation.Project(inner.rows.relation(), columns);
    return new Source(
        queries.scopeOf(
            new BoundQuery(relation, List.copyOf(columns.keySet()), inner.names), subquery),
        new TiedRows(
            relation,
            Sets.union(inner.rows.symbols(), columns.keySet()),
            inner.rows.conditions(),
            new TiedRows.Newest(inner.order.get(0).value(), inner.limit),
            position));
  }

  private void bindResults(
      Query.Select select, List<Query.SortItem> orderBy, Scope scope, Expr filter) {
    ExpressionBinder binder =
        new ExpressionBinder(
            environment,
            scope,
            new ExpressionBinder.AggregateSink() {
              @Override
              public Expr add(AggregateUse use, @Nullable Window window) {
                if (window != null) {
                  throw Errors.invalid(
                      use.position(),
                      "a subquery that names the outer row has no windows; leave OVER out");
                }
                TiedRows.Aggregates all =
                    aggregates == null ? rows.aggregates(queries) : aggregates;
                aggregates = all;
                return all.add(
                    new AggregateUse(
                        use.name(),
                        use.arguments(),
                        Conditions.logical(true, List.of(filter, use.filter())),
                        use.position()));
              }

              @Override
              public boolean isOverRows(String name) {
                return name.equals("count") || CallBinder.TAKE_WHOLE_ARRAYS.contains(name);
              }
            });
    for (int place = 0; place < select.items().size(); place++) {
      if (select.items().get(place) instanceof Query.Single single) {
        values.add(binder.selected(place));
        names.add(scope.nameOf(single));
      } else {
        for (Scope.Entry column : scope.all((Query.AllColumns) select.items().get(place))) {
          values.add(column.symbol());
          names.add(column.name());
        }
      }
    }
    having = select.having() == null ? having : binder.filter(select.having());
    for (Query.SortItem item : orderBy) {
      Expr key =
          SelectBinder.selected(item.key(), names, values, scope)
              .orElseGet(() -> binder.key(item.key(), "ORDER BY"));
      // The first row of this order is the last of a join's.
      order.add(
          new Relation.SortKey(
              SelectBinder.sortable(key, item), !item.descending(), !item.saysNullsFirst()));
    }
    if (aggregates == null && (rows.newest() != null || select.having() != null)) {
      throw Errors.invalid(position, "this subquery needs an aggregate of its rows");
    }
    if (aggregates != null) {
      Exprs.symbols(Stream.concat(values.stream(), Stream.of(having)).toList()).stream()
          .filter(rows.symbols()::contains)
          .findFirst()
          .ifPresent(
              column -> {
                throw Errors.invalid(
                    position,
                    "column \""
                        + column.name()
                        + "\" is not in an aggregate, as the subquery's other results are");
              });
    }
  }

  List<String> names() {
    return names;
  }

  /**
   * The outer relation with the symbols that stand for its columns. {@code outer} rewrites those.
   */
  Relation importInto(Relation relation, UnaryOperator<Expr> outer) {
    Map<Symbol, Expr> assignments = new LinkedHashMap<>();
    imports.forEach((column, symbol) -> assignments.put(symbol, outer.apply(column)));
    return new Relation.Project(relation, assignments);
  }

  /** Whether it gives at most one row by its form. */
  boolean isOneRow() {
    return aggregates != null || limit == 1 || readsNothing();
  }

  private boolean readsNothing() {
    return rows.relation() instanceof Relation.SingleRow;
  }

  /** For one that is not {@link #isOneRow}: its rows, of which {@link #values} are computed. */
  TiedRows allRows(boolean repeatsMatter) {
    if (limit != ALL || (distinct && repeatsMatter)) {
      throw Errors.invalid(
          position,
          "a subquery that names the outer row has no DISTINCT, and no LIMIT but 1; aggregate its rows, as with last_k(x, n), or read FROM (SELECT ... ORDER BY ts DESC LIMIT n)");
    }
    return rows;
  }

  List<Expr> values() {
    return values;
  }

  /** Its one row, or each of its rows if it is not {@link #isOneRow}. */
  Outcome rows() {
    if (aggregates != null) {
      return new Outcome(values, having, Set.of(), aggregates::addTo);
    }
    if (readsNothing()) {
      return new Outcome(values, Exprs.and(rows.conditions()), Set.of(), UnaryOperator.identity());
    }
    TiedRows candidates = limit == 1 ? rows : allRows(true);
    if (!candidates
        .symbols()
        .containsAll(Exprs.symbols(order.stream().map(Relation.SortKey::value).toList()))) {
      throw Errors.invalid(
          position,
          "the ORDER BY of a subquery cannot name the outer row; order by the time, and bound it in WHERE");
    }
    Symbol matched = queries.symbols().create("matched", ScalarType.BOOL);
    Set<Symbol> symbols = new LinkedHashSet<>(candidates.symbols());
    symbols.add(matched);
    return new Outcome(
        values,
        matched,
        symbols,
        input ->
            new Relation.Join(
                input,
                new Relation.Project(candidates.relation(), Map.of(matched, Expr.Constant.TRUE)),
                symbols,
                List.copyOf(symbols),
                limit == 1,
                limit == 1 ? order : List.of(),
                Exprs.and(candidates.conditions()),
                "subquery",
                false,
                position));
  }
}
