package io.windrow.compiler.bind;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Name;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Spelling;
import io.windrow.compiler.syntax.Window;
import io.windrow.core.error.Position;
import io.windrow.core.type.ScalarType;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Binds one SELECT. Its clauses apply in the order FROM, WHERE, GROUP BY, HAVING, windows, QUALIFY,
 * results.
 */
final class SelectBinder implements ExpressionBinder.AggregateSink {
  private record Output(String name, Expr value, Position position) {}

  private final Environment environment;
  private final Symbols symbols;
  private final Query.Select select;
  private final Scope scope;
  private final ExpressionBinder expressions;
  private final Subqueries subqueries;
  private final Grouping grouping;
  private final WindowBinder windows;

  SelectBinder(QueryBinder queries, Query.Select select) {
    this.environment = queries.environment();
    this.symbols = queries.symbols();
    this.select = select;
    Scope from =
        (select.from() == null ? Scope.EMPTY : queries.bind(select.from())).inside(queries.outer());
    subqueries = new Subqueries(queries, from);
    scope = from.with(new Aliases(select.items()), subqueries);
    grouping = new Grouping(environment, symbols, scope);
    windows = new WindowBinder(queries, scope, select.windows(), grouping);
    expressions = new ExpressionBinder(environment, scope, this);
  }

  @Override
  public Expr add(AggregateUse use, @Nullable Window window) {
    return window == null ? grouping.add(use, null) : windows.add(use, window);
  }

  /** With GROUP BY, {@code sum(count(*)) OVER w} is a window over each group's count. */
  @Override
  public @Nullable Window inherited(@Nullable Window window) {
    return select.groupBy().isEmpty() ? window : null;
  }

  BoundQuery bind(List<Query.SortItem> orderBy, Position orderPosition) {
    Relation relation = scope.relation();
    if (select.where() != null) {
      Expr condition =
          ExpressionBinder.forClause(environment, scope, "WHERE").filter(select.where());
      relation =
          new Relation.Filter(
              subqueries.addTo(relation, List.of(condition), UnaryOperator.identity()), condition);
    }
    List<Output> outputs =
        IntStream.range(0, select.items().size()).boxed().flatMap(this::outputs).toList();
    if (outputs.isEmpty()) {
      throw Errors.invalid(select.position(), "EXCLUDE leaves no column");
    }
    Expr qualify =
        select.qualify() == null
            ? null
            : WindowBinder.onCurrentRow(expressions.filter(select.qualify()));
    List<Output> sortValues = orderBy.stream().map(item -> sortValue(item, outputs)).toList();
    Expression havingClause = select.having();
    Expr having =
        havingClause == null
            ? null
            : new ExpressionBinder(environment, scope, grouping).filter(havingClause);
    select.groupBy().forEach(key -> grouping.addKey(groupKey(key, outputs)));

    if (!grouping.isEmpty() || having != null) {
      relation =
          grouping.over(
              subqueries.addTo(relation, grouping.read(), UnaryOperator.identity()),
              select.groupBy().isEmpty() ? select.position() : select.groupBy().get(0).position());
    }
    relation = subqueries.addAllTo(relation, value -> grouping.lift(value, select.position()));
    if (having != null) {
      relation =
          new Relation.Filter(
              relation, grouping.lift(having, requireNonNull(havingClause).position()));
    }
    relation = windows.over(relation);
    if (qualify != null) {
      relation = new Relation.Filter(relation, grouping.lift(qualify, select.position()));
    }

    // Equal results get symbols of their own, since a window's UNION can give them different
    // values.
    Map<Symbol, Expr> assignments = new LinkedHashMap<>();
    List<Symbol> results = outputs.stream().map(output -> assign(output, assignments)).toList();
    List<Expr> values = outputs.stream().map(Output::value).toList();
    List<Symbol> sortSymbols =
        sortValues.stream()
            .map(
                key ->
                    values.contains(key.value())
                        ? results.get(values.indexOf(key.value()))
                        : assign(key, assignments))
            .toList();
    BoundQuery query =
        new BoundQuery(
            new Relation.Project(relation, assignments),
            results,
            outputs.stream().map(Output::name).toList());

    if (select.distinct()) {
      if (!results.containsAll(sortSymbols)) {
        throw Errors.invalid(
            orderPosition, "with DISTINCT, ORDER BY can use only what is selected");
      }
      query = QueryBinder.distinct(query, select.position());
    }
    List<Relation.SortKey> keys =
        IntStream.range(0, orderBy.size())
            .mapToObj(
                i ->
                    new Relation.SortKey(
                        sortSymbols.get(i),
                        orderBy.get(i).descending(),
                        orderBy.get(i).nullsFirst()))
            .toList();
    return keys.isEmpty()
        ? query
        : query.over(new Relation.Sorted(query.relation(), keys, orderPosition));
  }

  private Symbol assign(Output output, Map<Symbol, Expr> assignments) {
    Expr value = grouping.lift(WindowBinder.onCurrentRow(output.value()), output.position());
    Symbol symbol = symbols.create(output.name(), value);
    assignments.put(symbol, value);
    return symbol;
  }

  private Stream<Output> outputs(int place) {
    Query.Item item = select.items().get(place);
    if (item instanceof Query.AllColumns all) {
      if (select.from() == null) {
        throw Errors.invalid(all.position(), "* needs a FROM clause");
      }
      return scope.all(all).stream()
          .map(entry -> new Output(entry.name(), entry.symbol(), all.position()));
    }
    Query.Single single = (Query.Single) item;
    Expression expression = single.expression();
    Name alias = single.alias();
    if (alias != null
        && single.bareAlias()
        && expression instanceof Expression.ColumnName column
        && !column.parts().contains(alias.text())
        && !scope.find(List.of(alias.text())).isEmpty()) {
      environment
          .warnings()
          .add(
              alias.position(),
              "\""
                  + alias
                  + "\" is read as the alias of "
                  + single.text()
                  + ", though it is a column too; put a comma or AS before it");
    }
    return Stream.of(
        new Output(scope.nameOf(single), expressions.selected(place), expression.position()));
  }

  private Output sortValue(Query.SortItem item, List<Output> outputs) {
    Expression key = asColumn(item.key(), outputs);
    Expr value = selected(key, outputs).orElseGet(() -> sortExpression(key, outputs));
    return new Output("order", sortable(value, item), item.key().position());
  }

  /** An item of ORDER BY or GROUP BY can also name a result in double quotes. */
  private Expression asColumn(Expression item, List<Output> outputs) {
    return ExpressionBinder.asColumn(
        item,
        name ->
            !scope.find(List.of(name)).isEmpty()
                || outputs.stream().anyMatch(output -> output.name().equals(name)));
  }

  /** Inside a larger sort key, a name is a column of the input, or else an alias. */
  private Expr sortExpression(Expression key, List<Output> outputs) {
    Map<Symbol, Expr> aliases = new LinkedHashMap<>();
    outputs.stream()
        .filter(output -> scope.find(List.of(output.name())).isEmpty())
        .forEach(
            output -> aliases.put(symbols.create(output.name(), output.value()), output.value()));
    List<Symbol> standIns = List.copyOf(aliases.keySet());
    Scope aliasScope =
        Scope.of(
            new BoundQuery(
                scope.relation(), standIns, standIns.stream().map(Symbol::name).toList()),
            null,
            null);
    ExpressionBinder.AggregateSink sink =
        (use, window) ->
            add(
                use.rewritten(part -> part instanceof Symbol symbol ? aliases.get(symbol) : null),
                window);
    return Exprs.substitute(
        new ExpressionBinder(environment, scope.with(aliasScope), sink).key(key, "ORDER BY"),
        aliases);
  }

  static Expr sortable(Expr value, Query.SortItem item) {
    if (!(value.type() instanceof ScalarType)) {
      throw Errors.invalid(
          item.key().position(), "values of type " + value.type() + " have no order");
    }
    return value;
  }

  /** A key of GROUP BY is a column of the input before it is an alias. */
  private Expr groupKey(Expression item, List<Output> outputs) {
    Expression key = asColumn(item, outputs);
    boolean isInput =
        key instanceof Expression.ColumnName column
            && (!scope.find(column.parts()).isEmpty()
                || (outputs.stream()
                        .noneMatch(output -> column.parts().equals(List.of(output.name())))
                    && scope.lookUp(column).isPresent()));
    Expr value =
        (isInput ? Optional.<Expr>empty() : selected(key, outputs))
            .orElseGet(
                () ->
                    ExpressionBinder.forClause(environment, scope, "GROUP BY")
                        .key(key, "GROUP BY"));
    if (!grouping.readsOnlyInput(value)) {
      throw Errors.invalid(key.position(), "an aggregate cannot be used in GROUP BY");
    }
    return value;
  }

  private Optional<Expr> selected(Expression key, List<Output> outputs) {
    return selected(
        key,
        Lists.transform(outputs, Output::name),
        Lists.transform(outputs, Output::value),
        scope);
  }

  /** The result that a key of ORDER BY or GROUP BY means by its name or its number. */
  static Optional<Expr> selected(
      Expression key, List<String> names, List<Expr> values, Scope scope) {
    if (key instanceof Expression.Literal literal && literal.value() instanceof Integer number) {
      if (number < 1 || number > values.size()) {
        throw Errors.invalid(
            key.position(),
            "there is no column " + number + " among the " + values.size() + " selected");
      }
      return Optional.of(values.get(number - 1));
    }
    if (key instanceof Expression.ColumnName column && column.parts().size() == 1) {
      String name =
          scope.find(column.parts()).isEmpty()
              ? Spelling.of(column.parts().get(0), names)
              : column.parts().get(0);
      List<Expr> named =
          IntStream.range(0, names.size())
              .filter(i -> names.get(i).equals(name))
              .mapToObj(values::get)
              .distinct()
              .toList();
      if (named.size() > 1) {
        throw Errors.invalid(
            key.position(), "more than one selected column is named \"" + name + "\"");
      }
      return named.stream().findFirst();
    }
    return Optional.empty();
  }
}
