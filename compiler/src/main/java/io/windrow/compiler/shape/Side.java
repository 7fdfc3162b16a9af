package io.windrow.compiler.shape;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Relation;
import io.windrow.core.type.ScalarType;
import java.util.List;
import java.util.stream.Stream;

/**
 * A relation that a window or a join reads by key, with the key, the time and the row of each of
 * its rows.
 */
public record Side(Relation relation, List<Expr> key, Expr time, List<? extends Expr> row) {
  public static final Expr NO_TIME = new Expr.Constant(0L, ScalarType.BIGINT);

  /** All that is read of each row. */
  public List<Expr> read() {
    return Stream.of(key, List.of(time), row).<Expr>flatMap(List::stream).toList();
  }

  public RowPath path() {
    return new RowPath(relation, read());
  }
}
