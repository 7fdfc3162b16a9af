package io.windrow.compiler.serving;

import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.shape.Side;
import java.util.List;

/**
 * Reads each branch of a UNION ALL through an index of its own. It holds where the steps above the
 * union treat each row alone, which a window does not.
 */
public final class SplitUnionAll {
  private SplitUnionAll() {}

  /** A side for each branch, or the side itself. */
  public static List<Side> apply(Side side) {
    return branches(side.relation()).stream()
        .map(branch -> new Side(branch, side.key(), side.time(), side.row()))
        .toList();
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
