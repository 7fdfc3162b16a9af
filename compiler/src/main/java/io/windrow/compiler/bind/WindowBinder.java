package io.windrow.compiler.bind;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.syntax.From;
import io.windrow.compiler.syntax.Name;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Window;
import io.windrow.compiler.syntax.Window.Attribute;
import io.windrow.core.error.Position;
import io.windrow.core.error.Suggestions;
import io.windrow.core.function.Coercions;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.execution.frame.Frame;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Collects the window aggregates of a SELECT. Equal calls and equal frames are merged, and frames
 * over the same rows, key and order end up in one relation.
 */
final class WindowBinder {
  /** The rows that frames are cut from. Unions are identified by what they say, not by where. */
  private record Rows(
      List<Object> unions, List<Expr> partition, Expr order, boolean inputInFrames) {}

  private record Resolved(Window.Definition definition, Rows rows, Frame frame) {}

  /** An aggregate whose argument holds another one needs its result, and so a later pass. */
  private record Pass(int round, Rows rows) {}

  private record CallKey(Rows rows, Frame frame, String name, List<Expr> arguments) {}

  private final QueryBinder queries;
  private final Environment environment;
  private final Calls calls;
  private final Scope scope;
  private final Grouping grouping;
  private final Map<String, Resolved> named = new LinkedHashMap<>();
  private final Map<Rows, Window.Definition> definitions = new HashMap<>();
  private final Map<Pass, Map<Frame, List<AggregateCall>>> passes = new LinkedHashMap<>();
  private final Map<CallKey, Symbol> results = new HashMap<>();
  private final Map<Symbol, Integer> rounds = new HashMap<>();
  private final Set<Symbol> lags = new HashSet<>();

  WindowBinder(
      QueryBinder queries, Scope scope, List<Query.NamedWindow> windows, Grouping grouping) {
    this.queries = queries;
    this.environment = queries.environment();
    this.calls = new Calls(environment);
    this.scope = scope;
    this.grouping = grouping;
    for (Query.NamedWindow window : windows) {
      if (named.put(window.name().text(), resolve(window.window())) != null) {
        throw Errors.invalid(
            window.name().position(), "window \"" + window.name() + "\" is defined twice");
      }
    }
  }

  /**
   * Takes off the marks of {@link #add}: outside an aggregate, every value is the current row's.
   */
  static Expr onCurrentRow(Expr expr) {
    return Exprs.rewrite(
        expr, part -> part instanceof Expr.OfCurrentRow marked ? marked.value() : null);
  }

  /**
   * The call's result, marked as the current row's in case it is the argument of another aggregate.
   */
  Expr add(String name, List<Expr> given, Window over, Position position) {
    Resolved window = resolve(over);
    List<Expr> arguments = nested(name, given, window.rows(), position);
    if (calls.isAggregate(name)) {
      return aggregate(name, arguments, window.rows(), window.frame(), position);
    }
    if (arguments.size() != 2) {
      throw Errors.invalid(position, name + " takes a value and the number of rows to go back");
    }
    long offset = Frames.count(arguments.get(1), "the offset of " + name, position);
    if (offset > 0) {
      Expr.OfCurrentRow result =
          aggregate(
              "last_value",
              arguments.subList(0, 1),
              window.rows(),
              Frames.ofLag(window.definition(), offset),
              position);
      lags.add((Symbol) result.value());
      return result;
    }
    Expr hasTime = Exprs.isNotNull(window.rows().order());
    return new Expr.OfCurrentRow(Exprs.onlyIf(hasTime, onCurrentRow(arguments.get(0))));
  }

  /**
   * Settles for which row the results of other windows in the arguments are computed, and warns
   * where that surprises.
   */
  private List<Expr> nested(String name, List<Expr> given, Rows rows, Position position) {
    List<Expr> arguments = given;
    String fix = "; compute the inner one in a subquery";
    if (!rows.unions().isEmpty()) {
      // The rows of a union have no results of this SELECT's windows.
      arguments =
          Exprs.rewrite(
              given,
              part ->
                  part instanceof Expr.OfCurrentRow
                      ? part
                      : part instanceof Symbol symbol && lags.contains(symbol)
                          ? new Expr.OfCurrentRow(symbol)
                          : null);
    } else if (!calls.isAggregate(name)) {
      arguments =
          Exprs.rewrite(
              given,
              part ->
                  part instanceof Expr.OfCurrentRow marked
                          && marked.value() instanceof Symbol result
                      ? result
                      : null);
    } else {
      fix = "; give lag an OVER of its own, or compute the inner one in a subquery";
    }
    List<Expr> results =
        Exprs.find(Expr.OfCurrentRow.class, arguments).stream()
            .map(Expr.OfCurrentRow::value)
            .filter(Symbol.class::isInstance)
            .toList();
    if (results.stream().anyMatch(result -> lags.contains((Symbol) result))
        || (!results.isEmpty() && Exprs.frameSymbols(arguments).isEmpty())) {
      environment
          .warnings()
          .add(
              position,
              "the window function inside "
                  + name
                  + " is computed once, for the current row, and not for each row of the frame"
                  + fix);
    }
    return arguments;
  }

  private Expr.OfCurrentRow aggregate(
      String name, List<Expr> arguments, Rows rows, Frame frame, Position position) {
    Symbol result =
        results.computeIfAbsent(
            new CallKey(rows, frame, name, arguments),
            unused -> {
              AggregateCall call = calls.aggregate(name, arguments, position, queries.symbols());
              int round =
                  1
                      + Exprs.symbols(arguments).stream()
                          .mapToInt(symbol -> rounds.getOrDefault(symbol, 0))
                          .max()
                          .orElse(0);
              rounds.put(call.result(), round);
              passes
                  .computeIfAbsent(new Pass(round, rows), pass -> new LinkedHashMap<>())
                  .computeIfAbsent(frame, key -> new ArrayList<>())
                  .add(call);
              return call.result();
            });
    return new Expr.OfCurrentRow(result);
  }

  private Resolved resolve(Window window) {
    if (window instanceof Window.Named reference) {
      Name name = reference.name();
      Resolved found = named.get(name.text());
      if (found == null) {
        throw Errors.invalid(
            name.position(),
            "unknown window \""
                + name
                + "\""
                + Suggestions.didYouMean(name.text(), named.keySet()));
      }
      return found;
    }
    Window.Definition definition = (Window.Definition) window;
    ExpressionBinder binder = new ExpressionBinder(environment, scope, grouping);
    Expr order = order(definition, binder);
    boolean orderedByDate = order.type() == ScalarType.DATE;
    Rows rows =
        new Rows(
            definition.unions().stream().map(WindowBinder::identity).toList(),
            definition.partitionBy().stream()
                .map(key -> binder.key(key, "PARTITION BY"))
                .distinct()
                .toList(),
            orderedByDate ? calls.cast(order, ScalarType.TIMESTAMP, definition.position()) : order,
            !definition.attributes().contains(Attribute.INSTANCE_NOT_IN_WINDOW));
    definitions.putIfAbsent(rows, definition);
    return new Resolved(definition, rows, Frames.of(definition, order.type(), environment));
  }

  private static Object identity(From union) {
    if (union instanceof From.Subquery query && !query.text().contains("?")) {
      return List.of(query.text());
    }
    return union instanceof From.Named table ? table.name().toString() : union;
  }

  private Expr order(Window.Definition window, ExpressionBinder binder) {
    Query.SortItem orderBy = window.orderBy();
    if (orderBy == null) {
      environment
          .warnings()
          .add(
              window.position(),
              "a window without ORDER BY holds the rows that arrived up to the current one, not its whole partition; add ORDER BY with the time");
      return new Expr.Constant(0L, ScalarType.BIGINT);
    }
    Position position = orderBy.key().position();
    if (orderBy.descending()) {
      throw Errors.invalid(
          position, "a window cannot be ordered DESC, since a request cannot see the future");
    }
    Expr order = binder.key(orderBy.key(), "ORDER BY");
    if (order.type() != ScalarType.DATE && !Exprs.isWholeNumber(order.type())) {
      throw Errors.invalid(
          position,
          "a window is ordered by a timestamp, a date or an integer, not by " + order.type());
    }
    return order;
  }

  /** Adds the aggregates that were collected to the rows or groups of the SELECT. */
  Relation over(Relation input) {
    Relation relation = input;
    for (Pass pass :
        passes.keySet().stream().sorted(Comparator.comparingInt(Pass::round)).toList()) {
      Rows rows = pass.rows();
      Window.Definition definition = requireNonNull(definitions.get(rows));
      Position position = definition.position();
      if (grouping.isApplied() && !rows.unions().isEmpty()) {
        throw Errors.invalid(
            position, "a window over groups cannot have a UNION; group in a subquery");
      }
      UnaryOperator<List<Expr>> lift =
          exprs -> exprs.stream().map(expr -> grouping.lift(expr, position)).toList();
      Map<Frame, List<AggregateCall>> frames = new LinkedHashMap<>();
      List<Expr> read = new ArrayList<>(rows.partition());
      read.add(rows.order());
      requireNonNull(passes.get(pass))
          .forEach(
              (frame, list) -> {
                frames.put(
                    frame,
                    list.stream()
                        .map(call -> call.withArguments(lift.apply(call.arguments())))
                        .toList());
                read.addAll(AggregateCall.argumentsOf(list));
              });
      // On a tie, the rows of the last union come first.
      List<Relation.Branch> unions = new ArrayList<>();
      definition.unions().forEach(union -> unions.add(0, branch(union, Exprs.frameSymbols(read))));
      relation =
          new Relation.Windowed(
              relation,
              List.copyOf(unions),
              lift.apply(rows.partition()),
              grouping.lift(rows.order(), position),
              rows.inputInFrames(),
              frames,
              position);
    }
    return relation;
  }

  /**
   * A union supplies the columns that the window reads: by name, or by place where names repeat.
   */
  private Relation.Branch branch(From union, Set<Symbol> read) {
    Scope other = queries.bind(union);
    List<Scope.Entry> own = scope.entries();
    boolean sameNames = names(own).equals(names(other.entries()));
    Map<Symbol, Expr> values = new LinkedHashMap<>();
    for (int i = 0; i < own.size(); i++) {
      Scope.Entry column = own.get(i);
      if (!read.contains(column.symbol())) {
        continue;
      }
      List<Symbol> found =
          sameNames ? List.of(other.entries().get(i).symbol()) : other.find(List.of(column.name()));
      String subject = "the window reads \"" + column.name() + "\", but ";
      if (found.size() != 1) {
        throw Errors.invalid(
            union.position(),
            subject
                + "its UNION has "
                + (found.isEmpty() ? "no" : "more than one")
                + " column of that name");
      }
      values.put(
          column.symbol(),
          unionValue(found.get(0), column.symbol().type(), subject, union.position()));
    }
    return new Relation.Branch(other.relation(), values);
  }

  private Expr unionValue(Symbol value, Type type, String subject, Position position) {
    boolean widens =
        ScalarType.isNumeric(type)
            && Coercions.common(type, value.type()).equals(Optional.of(type));
    if (!value.type().equals(type) && value.type() != ScalarType.NULL && !widens) {
      throw Errors.invalid(
          position,
          subject
              + "it is "
              + type
              + " in the query and "
              + value.type()
              + " in the UNION; cast one of them");
    }
    return calls.cast(value, type, position);
  }

  private static List<String> names(List<Scope.Entry> entries) {
    return entries.stream().map(Scope.Entry::name).toList();
  }
}
