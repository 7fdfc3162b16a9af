package io.windrow.compiler.bind;

import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.syntax.From;
import io.windrow.compiler.syntax.Name;
import io.windrow.compiler.syntax.ObjectName;
import io.windrow.compiler.syntax.Query;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.Limits;
import io.windrow.core.error.Position;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Binds queries and what they read. One binder serves one statement. */
public final class QueryBinder {
  /** The queries named by WITH that are visible, the innermost first. Each sees those after it. */
  private record Definitions(Query.NamedQuery first, @Nullable Definitions rest) {}

  private final Environment environment;
  private final Symbols symbols = new Symbols();
  private final Set<Table> tables = new LinkedHashSet<>();
  private @Nullable Definitions definitions;
  private int relationCount;

  public QueryBinder(Environment environment) {
    this.environment = environment;
  }

  /** The tables that the queries bound so far name. */
  public List<Table> tables() {
    return List.copyOf(tables);
  }

  Environment environment() {
    return environment;
  }

  Symbols symbols() {
    return symbols;
  }

  public BoundQuery bind(Query query) {
    if (query instanceof Query.Select select) {
      return new SelectBinder(this, select).bind(List.of(), select.position());
    }
    if (query instanceof Query.Union union) {
      return union(union);
    }
    if (query instanceof Query.With with) {
      return with(with);
    }
    if (query instanceof Query.Ordered ordered) {
      // Over a SELECT, the keys can name columns that are not selected; over the rest, only
      // results.
      return ordered.input() instanceof Query.Select select
          ? new SelectBinder(this, select).bind(ordered.keys(), ordered.position())
          : new SelectBinder(this, selectAll(ordered.input()))
              .bind(ordered.keys(), ordered.position());
    }
    Query.Limited limited = (Query.Limited) query;
    BoundQuery input = bind(limited.input());
    return input.over(
        new Relation.Limited(
            input.relation(), limited.limit(), limited.offset(), limited.position()));
  }

  private static Query.Select selectAll(Query query) {
    Position position = query.position();
    return new Query.Select(
        false,
        List.of(new Query.AllColumns(List.of(), position)),
        new From.Subquery(query, "", null, position),
        null,
        List.of(),
        null,
        List.of(),
        position);
  }

  private BoundQuery with(Query.With with) {
    Definitions visible = definitions;
    Set<String> names = new HashSet<>();
    for (Query.NamedQuery definition : with.definitions()) {
      if (!names.add(definition.name().text())) {
        throw Errors.invalid(
            definition.name().position(), "WITH defines \"" + definition.name() + "\" twice");
      }
      visible = new Definitions(definition, visible);
    }
    return bindWith(visible, with.body());
  }

  private BoundQuery bindWith(@Nullable Definitions visible, Query query) {
    Definitions outer = definitions;
    definitions = visible;
    BoundQuery bound = bind(query);
    definitions = outer;
    return bound;
  }

  private BoundQuery union(Query.Union union) {
    BoundQuery left = bind(union.left());
    BoundQuery right = bind(union.right());
    Position position = union.position();
    if (left.symbols().size() != right.symbols().size()) {
      throw Errors.invalid(
          position,
          "the queries of a UNION have "
              + left.symbols().size()
              + " and "
              + right.symbols().size()
              + " columns");
    }
    Calls calls = new Calls(environment);
    List<Symbol> results = new ArrayList<>();
    Map<Symbol, Expr> leftValues = new LinkedHashMap<>();
    Map<Symbol, Expr> rightValues = new LinkedHashMap<>();
    for (int i = 0; i < left.symbols().size(); i++) {
      String name = left.names().get(i);
      List<Expr> pair = List.of(left.symbols().get(i), right.symbols().get(i));
      Symbol result =
          symbols.create(
              name, Calls.commonType(pair, "the columns \"" + name + "\" of the UNION", position));
      leftValues.put(result, calls.cast(pair.get(0), result.type(), position));
      rightValues.put(result, calls.cast(pair.get(1), result.type(), position));
      results.add(result);
    }
    List<Relation.Branch> branches =
        List.of(
            new Relation.Branch(left.relation(), leftValues),
            new Relation.Branch(right.relation(), rightValues));
    BoundQuery all =
        new BoundQuery(
            new Relation.UnionAll(branches, position), List.copyOf(results), left.names());
    return union.distinct() ? distinct(all, position) : all;
  }

  /** DISTINCT is a grouping by every column. The symbols keep their meaning, so they are kept. */
  static BoundQuery distinct(BoundQuery query, Position position) {
    Map<Symbol, Expr> keys = new LinkedHashMap<>();
    query.symbols().forEach(symbol -> keys.put(symbol, symbol));
    return query.over(new Relation.Grouped(query.relation(), keys, List.of(), position));
  }

  Scope bind(From from) {
    if (++relationCount > Limits.QUERY_RELATIONS) {
      throw Limits.exceeded("the number of tables, subqueries and joins", Limits.QUERY_RELATIONS)
          .at(from.position());
    }
    if (from instanceof From.Named named) {
      return named(named.name(), named.alias());
    }
    if (from instanceof From.Subquery subquery) {
      return Scope.of(bind(subquery.query()), environment.database(), nameOf(subquery));
    }
    return join((From.Join) from);
  }

  /** Without an alias, a subquery of one table goes by that table's name. */
  private static @Nullable String nameOf(From.Subquery subquery) {
    if (subquery.alias() != null) {
      return subquery.alias().text();
    }
    return subquery.query() instanceof Query.Select select
            && select.from() instanceof From.Named table
        ? table.name().name()
        : null;
  }

  private Scope named(ObjectName name, @Nullable Name alias) {
    String knownAs = alias == null ? name.name() : alias.text();
    for (Definitions next = definitions;
        next != null && name.database() == null;
        next = next.rest()) {
      if (next.first().name().text().equals(name.name())) {
        return Scope.of(
            bindWith(next.rest(), next.first().query()), environment.database(), knownAs);
      }
    }
    Table table = name.table(environment.catalog(), environment.database());
    return Scope.of(
        scan(table, knownAs),
        alias == null ? table.database().name() : environment.database(),
        knownAs);
  }

  /** All rows and columns of a table. */
  public BoundQuery scan(Table table) {
    return scan(table, table.name());
  }

  private BoundQuery scan(Table table, String knownAs) {
    tables.add(table);
    List<Symbol> columns =
        table.columns().stream()
            .map(column -> symbols.create(column.name(), column.type()))
            .toList();
    return new BoundQuery(
        new Relation.Scan(table, knownAs, columns),
        columns,
        columns.stream().map(Symbol::name).toList());
  }

  private Scope join(From.Join join) {
    Scope left = bind(join.left());
    Scope right = bind(join.right());
    Scope both = left.with(right);
    Query.SortItem orderBy = join.orderBy();
    Relation.SortKey order = null;
    if (orderBy != null) {
      Expr key =
          ExpressionBinder.forClause(environment, right, "the ORDER BY of a join")
              .key(orderBy.key(), "ORDER BY");
      order = new Relation.SortKey(SelectBinder.sortable(key, orderBy), orderBy.descending(), true);
    }
    Expr condition =
        ExpressionBinder.forClause(environment, both, "ON").condition(join.condition());
    Set<Symbol> rightSymbols =
        right.entries().stream()
            .map(Scope.Entry::symbol)
            .collect(Collectors.toCollection(LinkedHashSet::new));
    return both.over(
        new Relation.Join(
            left.relation(),
            right.relation(),
            rightSymbols,
            List.copyOf(rightSymbols),
            join.last(),
            order,
            condition,
            join.position()));
  }
}
