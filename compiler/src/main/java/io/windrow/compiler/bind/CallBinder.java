package io.windrow.compiler.bind;

import com.google.common.collect.Sets;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Constant;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Window;
import io.windrow.core.type.ArrayType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Binds calls, and settles whether each is about one row, the rows of a window or a group, or the
 * elements of an array.
 */
final class CallBinder {
  private static final String CONCATENATION = "array_concat_agg";

  static final Set<String> TAKE_WHOLE_ARRAYS =
      Set.of("lag", "first_value", "last_value", "nth_value_where", CONCATENATION);

  /** These never look into an array, so they need no OVER to be about rows. */
  private static final Set<String> PICK_ROWS =
      Set.of(
          "lead",
          "only",
          "first",
          "last",
          "any_value",
          "nth_value",
          "last_k",
          "list",
          "array_agg",
          "arg_min",
          "arg_max",
          "min_by",
          "max_by");

  /** The windows that an aggregate has been computed over. */
  private final Set<Window> used = Sets.newIdentityHashSet();

  private final Environment environment;
  private final ExpressionBinder operands;
  private final ExpressionBinder.AggregateSink aggregates;
  private final Calls calls;
  private final Pitfalls pitfalls;

  CallBinder(
      Environment environment,
      ExpressionBinder operands,
      ExpressionBinder.AggregateSink aggregates) {
    this.environment = environment;
    this.operands = operands;
    this.aggregates = aggregates;
    calls = new Calls(environment);
    pitfalls = new Pitfalls(environment.warnings());
  }

  Expr call(Expression.Call call, @Nullable Window window) {
    String name = call.name();
    if (call.distinct()) {
      if (!name.equals("count")) {
        throw Errors.invalid(
            call.position(),
            "DISTINCT can be used in count only; for another aggregate, SELECT DISTINCT in a subquery");
      }
      name = "distinct_count";
    }
    boolean overRows = calls.isAggregate(name) || calls.isRowFunction(name);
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
    List<Expr> arguments = operands.bind(written, overRows ? aggregates.inherited(window) : window);
    if (ComparedText.FUNCTIONS.contains(name) && arguments.size() == 2) {
      arguments = operands.aligned(written, arguments);
    }
    Expr filter =
        call.filter() == null
            ? Constant.TRUE
            : calls.condition(
                operands.bind(call.filter(), aggregates.inherited(window)), call.position());
    AggregateUse use = new AggregateUse(name, arguments, filter, call.position());
    if (call.filter() != null && !calls.isAggregate(name)) {
      throw Errors.invalid(
          call.position(), "FILTER belongs to an aggregate, which " + name + " is not");
    }
    Expr result;
    if (!overRows) {
      result = calls.scalar(name, arguments, call.position());
      pitfalls.call(call, arguments, result);
    } else if (!arguments.isEmpty()
        && arguments.get(0).type() instanceof ArrayType
        && !PICK_ROWS.contains(name)
        && !(call.over() == null && aggregates.isOverRows(name))) {
      result = ofArrays(use, call);
    } else {
      result = overRows(use, window, call);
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
  private Expr overRows(AggregateUse use, @Nullable Window window, Expression.Call call) {
    String name = use.name();
    if (!calls.isAggregate(name)
        && call.arguments().stream()
            .skip(1)
            .limit(1)
            .anyMatch(Expression.Interval.class::isInstance)) {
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
    Expr result = aggregates.add(use, window);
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
  private Expr ofArrays(AggregateUse use, Expression.Call call) {
    String name = use.name();
    List<Expr> arguments = use.arguments();
    if (call.over() == null
        || calls.isScalar(name)
        || Exprs.frameSymbols(arguments.subList(0, 1)).isEmpty()) {
      if (call.filter() != null) {
        throw Errors.invalid(
            call.position(),
            name + " is over the elements of one array here, so it takes no FILTER");
      }
      return calls.scalar(name.equals("lag") ? "at" : name, arguments, call.position());
    }
    if (TAKE_WHOLE_ARRAYS.contains(name)) {
      return overRows(use, call.over(), call);
    }
    List<Expr> concatenated = new ArrayList<>(arguments);
    concatenated.set(
        0,
        overRows(
            new AggregateUse(CONCATENATION, arguments.subList(0, 1), use.filter(), use.position()),
            call.over(),
            call));
    return calls.scalar(name, concatenated, call.position());
  }
}
