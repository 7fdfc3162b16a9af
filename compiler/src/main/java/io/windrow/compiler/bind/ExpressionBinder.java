package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Constant;
import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Window;
import io.windrow.core.error.Position;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.ArrayList;
import java.util.List;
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

  private final Environment environment;
  private final Calls calls;
  private final Scope scope;
  private final AggregateSink aggregates;

  ExpressionBinder(Environment environment, Scope scope, AggregateSink aggregates) {
    this.environment = environment;
    this.calls = new Calls(environment);
    this.scope = scope;
    this.aggregates = aggregates;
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

  Expr bind(Expression expression) {
    return bind(expression, null);
  }

  /** Aggregates that have no OVER of their own are over {@code window}. */
  Expr bind(Expression expression, @Nullable Window window) {
    Position position = expression.position();
    if (expression instanceof Expression.Literal literal) {
      return new Constant(literal.value(), literal.type());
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
      return new Conditions(calls, position)
          .between(
              bind(between.value(), window),
              bind(between.low(), window),
              bind(between.high(), window));
    } else if (expression instanceof Expression.In in) {
      return new Conditions(calls, position)
          .in(bind(in.value(), window), bind(in.candidates(), window));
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
    }
    List<Expr> arguments = bind(written, overRows ? aggregates.inherited(window) : window);
    if (!arguments.isEmpty() && arguments.get(0).type() instanceof ArrayType) {
      return calls.scalar(name.equals("lag") ? "at" : name, arguments, call.position());
    }
    return overRows
        ? aggregates.add(name, arguments, window, call.position())
        : calls.scalar(name, arguments, call.position());
  }

  private Expr choice(Expression.Case choice, @Nullable Window window) {
    Conditions builder = new Conditions(calls, choice.position());
    List<Expr> tests = bind(choice.branches().stream().map(Expression.When::test).toList(), window);
    List<Expr> results =
        new ArrayList<>(
            bind(choice.branches().stream().map(Expression.When::result).toList(), window));
    results.add(
        choice.otherwise() == null
            ? new Constant(null, ScalarType.NULL)
            : bind(choice.otherwise(), window));
    return builder.choice(
        choice.subject() == null
            ? tests
            : builder.equalities(bind(choice.subject(), window), tests),
        results);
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
