package io.windrow.compiler.bind;

import com.google.common.collect.Sets;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Constant;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Window;
import io.windrow.core.error.Position;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds expressions over one scope. */
final class ExpressionBinder {
  /**
   * Receives the aggregates of an expression, and gives the expressions that stand for their
   * results.
   */
  interface AggregateSink {
    /**
     * An aggregate, or {@code lag}, over the given window, or over the group when there is none.
     */
    Expr add(String name, List<Expr> arguments, @Nullable Window window, Position position);

    /** The window of aggregates in the arguments of one that is over {@code window}. */
    default @Nullable Window inherited(@Nullable Window window) {
      return window;
    }
  }

  private static final String CONCATENATION = "array_concat_agg";
  private static final Set<String> TAKE_WHOLE_ARRAYS =
      Set.of("lag", "first_value", "last_value", "nth_value_where", CONCATENATION);

  private final Environment environment;
  private final Calls calls;
  private final Scope scope;
  private final AggregateSink aggregates;
  private final Pitfalls pitfalls;

  /** The windows that an aggregate has been computed over. */
  private final Set<Window> used = Sets.newIdentityHashSet();

  ExpressionBinder(Environment environment, Scope scope, AggregateSink aggregates) {
    this.environment = environment;
    this.calls = new Calls(environment);
    this.scope = scope;
    this.aggregates = aggregates;
    pitfalls = new Pitfalls(environment.warnings());
  }

  /** A binder for a clause, named as in "WHERE", in which aggregates have no meaning. */
  static ExpressionBinder forClause(Environment environment, Scope scope, String clause) {
    return new ExpressionBinder(
        environment,
        scope,
        (name, arguments, window, position) -> {
          throw Errors.invalid(
              position, name + " cannot be used in " + clause + "; compute it in a subquery");
        });
  }

  /** The value of an expression that reads no column. */
  static Constant constant(Environment environment, Expression expression, String clause) {
    if (expression instanceof Expression.ColumnName word) {
      throw Errors.invalid(
          word.position(),
          clause
              + " takes a constant here; text needs quotes: "
              + SqlText.string(String.join(".", word.parts())));
    }
    if (forClause(environment, Scope.EMPTY, clause).bind(expression) instanceof Constant constant) {
      return constant;
    }
    throw Errors.invalid(expression.position(), clause + " takes a constant here");
  }

  Expr condition(Expression expression) {
    return calls.condition(bind(expression), expression.position());
  }

  /**
   * A whole item of PARTITION BY, ORDER BY or GROUP BY. There, a name in double quotes is the
   * column.
   */
  Expr key(Expression item, String clause) {
    Expr value = bind(asColumn(item, name -> !scope.find(List.of(name)).isEmpty()));
    pitfalls.key(value, clause, item.position());
    return value;
  }

  static Expression asColumn(Expression item, Predicate<String> isColumn) {
    return item instanceof Expression.Literal literal
            && literal.doubleQuoted()
            && literal.value() instanceof String name
            && isColumn.test(name)
        ? new Expression.ColumnName(List.of(name), item.position())
        : item;
  }

  Expr bind(Expression expression) {
    return bind(expression, null);
  }

  /** Aggregates that have no OVER of their own are over {@code window}. */
  Expr bind(Expression expression, @Nullable Window window) {
    Position position = expression.position();
    if (expression instanceof Expression.Literal literal) {
      return literal(literal);
    } else if (expression instanceof Expression.Interval interval) {
      return new Constant(interval.millis(), ScalarType.BIGINT);
    } else if (expression instanceof Expression.Parameter parameter) {
      return parameter(parameter);
    } else if (expression instanceof Expression.ColumnName column) {
      return scope.resolve(column);
    } else if (expression instanceof Expression.Call call) {
      return call(call, call.over() != null ? call.over() : window);
    } else if (expression instanceof Expression.And and) {
      return Conditions.logical(true, conditions(and.terms(), window));
    } else if (expression instanceof Expression.Or or) {
      return Conditions.logical(false, conditions(or.terms(), window));
    } else if (expression instanceof Expression.Is is) {
      return new Conditions(calls, position).is(bind(is.value(), window), is.truth());
    } else if (expression instanceof Expression.Between between) {
      List<Expr> values = compared(between.value(), List.of(between.low(), between.high()), window);
      return new Conditions(calls, position).between(values.get(0), values.get(1), values.get(2));
    } else if (expression instanceof Expression.In in) {
      List<Expr> values = compared(in.value(), in.candidates(), window);
      return new Conditions(calls, position).in(values.get(0), values.subList(1, values.size()));
    } else if (expression instanceof Expression.Case choice) {
      return choice(choice, window);
    } else if (expression instanceof Expression.Cast cast) {
      return calls.cast(bind(cast.value(), window), cast.type(), position);
    } else if (expression instanceof Expression.ArrayLiteral array) {
      return array(array, bind(array.elements(), window));
    }
    throw Errors.invalid(
        position,
        expression instanceof Expression.Star
            ? "* is an argument of count and count_where only"
            : "a list in parentheses is not a value; an array is written [a, b]");
  }

  private List<Expr> bind(List<Expression> expressions, @Nullable Window window) {
    return expressions.stream().map(expression -> bind(expression, window)).toList();
  }

  /** The subject, and then the values that it is compared with. */
  private List<Expr> compared(
      Expression subject, List<Expression> others, @Nullable Window window) {
    List<Expression> written = Stream.concat(Stream.of(subject), others.stream()).toList();
    return aligned(written, bind(written, window));
  }

  private List<Expr> aligned(List<Expression> written, List<Expr> values) {
    pitfalls.compared(written, values);
    return ComparedText.align(written, values, environment);
  }

  private Expr literal(Expression.Literal literal) {
    if (literal.doubleQuoted()
        && literal.value() instanceof String text
        && !scope.find(List.of(text)).isEmpty()) {
      environment
          .warnings()
          .add(
              literal.position(),
              "\""
                  + text
                  + "\" in double quotes is text, not the column; write "
                  + SqlText.name(text)
                  + " or "
                  + SqlText.string(text)
                  + ", or SET @@ansi_quotes = true");
    }
    return new Constant(literal.value(), literal.type());
  }

  private List<Expr> conditions(List<Expression> terms, @Nullable Window window) {
    return terms.stream()
        .map(term -> calls.condition(bind(term, window), term.position()))
        .toList();
  }

  private Expr parameter(Expression.Parameter parameter) {
    List<Constant> values = environment.parameters();
    if (parameter.index() >= values.size()) {
      throw Errors.invalid(
          parameter.position(), "no value was given for parameter " + (parameter.index() + 1));
    }
    return values.get(parameter.index());
  }

  private Expr call(Expression.Call call, @Nullable Window window) {
    String name = call.name();
    if (call.distinct()) {
      if (!name.equals("count")) {
        throw Errors.invalid(call.position(), "DISTINCT can be used in count only");
      }
      name = "distinct_count";
    }
    boolean overRows = calls.isAggregate(name) || name.equals("lag") || name.equals("at");
    List<Expression> written = call.arguments();
    if (!written.isEmpty()
        && written.get(0) instanceof Expression.Star
        && (name.equals("count") || name.equals("count_where"))) {
      written = written.subList(1, written.size());
      if (name.equals("count") && !written.isEmpty()) {
        environment
            .warnings()
            .add(
                call.position(),
                "count passes over a * before another argument; leave one of the two out");
      }
    }
    List<Expr> arguments = bind(written, overRows ? aggregates.inherited(window) : window);
    if (ComparedText.FUNCTIONS.contains(name) && arguments.size() == 2) {
      arguments = aligned(written, arguments);
    }
    Expr result;
    if (!overRows) {
      result = calls.scalar(name, arguments, call.position());
      pitfalls.call(call, arguments, result);
    } else if (!arguments.isEmpty() && arguments.get(0).type() instanceof ArrayType) {
      result = ofArrays(name, arguments, call);
    } else {
      result = overRows(name, arguments, window, call);
    }
    if (call.over() != null && !used.contains(call.over())) {
      environment
          .warnings()
          .add(
              call.position(),
              "this OVER changes nothing, since "
                  + name
                  + " is computed from the current row alone; leave it out, or use an aggregate");
    }
    return result;
  }

  /**
   * Inside an aggregate, a window's result is the current row's. Only a {@code lag} with an OVER of
   * its own is each row's.
   */
  private Expr overRows(
      String name, List<Expr> arguments, @Nullable Window window, Expression.Call call) {
    if (!calls.isAggregate(name)
        && call.arguments().stream().skip(1).anyMatch(Expression.Interval.class::isInstance)) {
      environment
          .warnings()
          .add(
              call.position(),
              name
                  + " goes back by rows, and takes an interval for its number of milliseconds; for a time, use last_value over a ROWS_RANGE frame");
    }
    if (window != null) {
      used.add(window);
    }
    Expr result = aggregates.add(name, arguments, window, call.position());
    return !calls.isAggregate(name)
            && call.over() != null
            && result instanceof Expr.OfCurrentRow marked
            && marked.value() instanceof Expr.Symbol ofEachRow
        ? ofEachRow
        : result;
  }

  /**
   * Without an OVER of its own, an aggregate is over the elements of one array. With one, it is
   * over those of all the frame's arrays, or picks one of the arrays.
   */
  private Expr ofArrays(String name, List<Expr> arguments, Expression.Call call) {
    if (call.over() == null
        || calls.isScalar(name)
        || Exprs.frameSymbols(arguments.subList(0, 1)).isEmpty()) {
      return calls.scalar(name.equals("lag") ? "at" : name, arguments, call.position());
    }
    if (TAKE_WHOLE_ARRAYS.contains(name)) {
      return overRows(name, arguments, call.over(), call);
    }
    List<Expr> concatenated = new ArrayList<>(arguments);
    concatenated.set(0, overRows(CONCATENATION, arguments.subList(0, 1), call.over(), call));
    return calls.scalar(name, concatenated, call.position());
  }

  private Expr choice(Expression.Case choice, @Nullable Window window) {
    Conditions builder = new Conditions(calls, choice.position());
    List<Expression> written = choice.branches().stream().map(Expression.When::test).toList();
    List<Expr> tests;
    if (choice.subject() == null) {
      tests = bind(written, window);
    } else {
      pitfalls.alternatives(written);
      List<Expr> values = compared(choice.subject(), written, window);
      tests = builder.equalities(values.get(0), values.subList(1, values.size()));
    }
    List<Expr> results =
        new ArrayList<>(
            bind(choice.branches().stream().map(Expression.When::result).toList(), window));
    results.add(
        choice.otherwise() == null
            ? new Constant(null, ScalarType.NULL)
            : bind(choice.otherwise(), window));
    return builder.choice(tests, results);
  }

  private Expr array(Expression.ArrayLiteral array, List<Expr> elements) {
    Position position = array.position();
    Type type = array.elementType();
    if (type == null) {
      return calls.scalar("array", elements, position);
    }
    return elements.isEmpty()
        ? new Constant(List.of(), new ArrayType(type))
        : calls.scalar(
            "array",
            elements.stream().map(element -> calls.cast(element, type, position)).toList(),
            position);
  }
}
