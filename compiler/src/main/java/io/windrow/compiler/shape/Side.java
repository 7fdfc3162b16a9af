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

  public RowPath path() {
    return new RowPath(
        relation, Stream.of(key, List.of(time), row).<Expr>flatMap(List::stream).toList());
  }

  /** One side for each branch of a UNION ALL, where the steps above it treat each row alone. */
  public List<Side> branches() {
    return branches(relation).stream().map(branch -> new Side(branch, key, time, row)).toList();
  }

  private static List<Relation> branches(Relation relation) {
    if (relation instanceof Relation.UnionAll union) {
      return union.branches().stream()
          .flatMap(
              branch -> branches(new Relation.Project(branch.relation(), branch.values())).stream())
          .toList();
    }
    if (relation instanceof Relation.Derived derived && !(relation instanceof Relation.Windowed)) {
      return branches(derived.input()).stream().<Relation>map(derived::over).toList();
    }
    return List.of(relation);
  }
}
