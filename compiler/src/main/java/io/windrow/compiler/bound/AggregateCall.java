package io.windrow.compiler.bound;

import io.windrow.core.aggregate.Aggregation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** An aggregate over a frame or a group. Its arguments have the types that it asks for. */
public record AggregateCall(Expr.Symbol result, Aggregation aggregation, List<Expr> arguments) {
  /** The arguments that are fed to the state. */
  public List<Expr> inputs() {
    return aggregation.inputs().stream().map(arguments::get).toList();
  }

  /** Which rows are fed. */
  public Expr condition() {
    return aggregation.condition() == Aggregation.NO_CONDITION
        ? Expr.Constant.TRUE
        : arguments.get(aggregation.condition());
  }

  public AggregateCall withArguments(List<Expr> changed) {
    return new AggregateCall(result, aggregation, changed);
  }

  /** This call over just those of its rows that meet another condition. */
  public AggregateCall filtered(Expr filter) {
    if (filter.equals(Expr.Constant.TRUE)) {
      return this;
    }
    List<Expr> changed = new ArrayList<>(arguments);
    if (aggregation.condition() == Aggregation.NO_CONDITION) {
      changed.add(filter);
      return new AggregateCall(result, aggregation.withCondition(), List.copyOf(changed));
    }
    changed.set(aggregation.condition(), Exprs.and(List.of(condition(), filter)));
    return withArguments(List.copyOf(changed));
  }

  public static List<Expr> argumentsOf(Collection<AggregateCall> calls) {
    return calls.stream().flatMap(call -> call.arguments().stream()).toList();
  }
}
