package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.core.error.Position;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate, or another function of a window's rows, with its bound arguments.
 *
 * @param filter its FILTER, or TRUE
 */
record AggregateUse(String name, List<Expr> arguments, Expr filter, Position position) {
  AggregateUse(String name, List<Expr> arguments, Position position) {
    this(name, arguments, Expr.Constant.TRUE, position);
  }

  /** All that it computes for a row. */
  List<Expr> read() {
    return Stream.concat(arguments.stream(), Stream.of(filter)).toList();
  }

  /** Equal for uses that have the same result over the same rows. */
  List<Object> identity() {
    return List.of(name, arguments, filter);
  }

  AggregateUse rewritten(Function<Expr, @Nullable Expr> replacement) {
    return new AggregateUse(
        name, Exprs.rewrite(arguments, replacement), Exprs.rewrite(filter, replacement), position);
  }
}
