package io.windrow.compiler.bind;

import com.google.common.base.Ascii;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Constant;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Window;
import io.windrow.core.error.Limits;
import io.windrow.core.error.Position;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
     * An aggregate, or a function such as {@code lag}, over the given window, or over the group
     * when there is none.
     */
    Expr add(AggregateUse use, @Nullable Window window);

    /** Whether the aggregate is about rows without an OVER, also if its argument is an array. */
    default boolean isOverRows(String name) {
      return false;
    }

    /** The window of aggregates in the arguments of one that is over {@code window}. */
    default @Nullable Window inherited(@Nullable Window window) {
      return window;
    }
  }

  private final Environment environment;
  private final Calls calls;
  private final Scope scope;
  private final CallBinder functions;
  private final Pitfalls pitfalls;

  private final Map<Integer, Expr> aliased = new HashMap<>();

  ExpressionBinder(Environment environment, Scope scope, AggregateSink aggregates) {
    this.environment = environment;
    this.calls = new Calls(environment);
    this.scope = scope;
    pitfalls = new Pitfalls(environment.warnings());
    functions = new CallBinder(environment, this, aggregates);
  }

  /** A binder for a clause, named as in "WHERE", in which aggregates have no meaning. */
  static ExpressionBinder forClause(Environment environment, Scope scope, String clause) {
    return new ExpressionBinder(
        environment,
        scope,
        (use, window) -> {
          throw Errors.invalid(
              use.position(),
              use.name()
                  + " cannot be used in "
                  + clause
                  + "; compute it in a subquery"
                  + (window != null && clause.equals("WHERE") ? ", or write QUALIFY" : ""));
        });
  }

  /** The value of an expression that reads no column. */
  static Constant constant(Environment environment, Expression expression, String clause) {
    if (expression instanceof Expression.ColumnName word && !isClock(word)) {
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
   * A condition of which it matters only whether it is true, so that NULL may be given as false.
   */
  Expr filter(Expression expression) {
    if (expression instanceof Expression.And and) {
      return Conditions.logical(true, and.terms().stream().map(this::filter).toList());
    } else if (expression instanceof Expression.Or or) {
      return Conditions.logical(false, or.terms().stream().map(this::filter).toList());
    }
    return expression instanceof Expression.InQuery in
        ? subqueries(in).in(bind(in.value()), in, false)
        : condition(expression);
  }

  private Subqueries subqueries(Expression subquery) {
    Subqueries subqueries = scope.subqueries();
    if (subqueries == null) {
      throw Errors.invalid(
          subquery.position(),
          "a subquery can stand in the results, WHERE, HAVING and QUALIFY of a SELECT, but not here");
    }
    return subqueries;
  }

  private static boolean isClock(Expression.ColumnName word) {
    return Set.of("current_timestamp", "current_date")
        .contains(Ascii.toLowerCase(String.join(".", word.parts())));
  }

  /** A name is a column before it is an alias, and that before it is a column of an outer query. */
  private Expr column(Expression.ColumnName column) {
    Position position = column.position();
    return scope
        .lookUp(column)
        .<Expr>map(Scope.Entry::symbol)
        .or(() -> scope.aliases().find(column).map(place -> alias(place, position)))
        .or(() -> scope.lookUpOutside(column))
        .orElseGet(
            () -> {
              if (!isClock(column)) {
                throw scope.unknown(column);
              }
              Expr now = environment.now().read(position);
              return column.parts().get(0).equalsIgnoreCase("current_date")
                  ? calls.cast(now, ScalarType.DATE, position)
                  : now;
            });
  }

  /** The value of the result at this place among the selected ones. */
  Expr selected(int place) {
    Expr value = aliased.get(place);
    if (value == null) {
      value = scope.aliases().bind(place, this::bind);
      aliased.put(place, value);
    }
    return value;
  }

  /** Aliases that each use the last one twice would double the tree at every step. */
  private Expr alias(int place, Position position) {
    Expr value = selected(place);
    if (Exprs.isLargerThan(value, Limits.EXPRESSION_PARTS)) {
      throw Limits.exceeded("the number of parts of this expression", Limits.EXPRESSION_PARTS)
          .at(position);
    }
    return value;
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
      return TimeArithmetic.millis(interval);
    } else if (expression instanceof Expression.Parameter parameter) {
      return parameter(parameter);
    } else if (expression instanceof Expression.ColumnName column) {
      return column(column);
    } else if (expression instanceof Expression.Subquery subquery) {
      return subqueries(subquery).scalar(subquery);
    } else if (expression instanceof Expression.Exists exists) {
      return subqueries(exists).exists(exists);
    } else if (expression instanceof Expression.InQuery in) {
      return subqueries(in).in(bind(in.value(), window), in, true);
    } else if (expression instanceof Expression.Call call && TimeArithmetic.movesTime(call)) {
      return TimeArithmetic.moved(
          call, operand -> bind(operand, window), calls, environment.zone());
    } else if (expression instanceof Expression.Call call) {
      return functions.call(call, call.over() != null ? call.over() : window);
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
            : "a list in parentheses is not a value; an array is written [a, b], and several columns are compared with AND, or in EXISTS");
  }

  List<Expr> bind(List<Expression> expressions, @Nullable Window window) {
    return expressions.stream().map(expression -> bind(expression, window)).toList();
  }

  /** The subject, and then the values that it is compared with. */
  private List<Expr> compared(
      Expression subject, List<Expression> others, @Nullable Window window) {
    List<Expression> written = Stream.concat(Stream.of(subject), others.stream()).toList();
    return aligned(written, bind(written, window));
  }

  List<Expr> aligned(List<Expression> written, List<Expr> values) {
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
