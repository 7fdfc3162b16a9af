package io.windrow.compiler.serving;

import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.shape.JoinShape;
import io.windrow.compiler.shape.RowPath;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Leaves the request row out of the candidates of a join to its own table, so that it need not
 * travel to the key. It holds when the condition wants a column to be below or above the request's
 * own value of it, as {@code earlier.ts < t.ts} does.
 */
final class RequestRowIsTooNew {
  private RequestRowIsTooNew() {}

  static boolean holds(JoinShape shape) {
    Relation.Join join = shape.join();
    return shape.comparisons().stream()
        .filter(comparison -> Set.of("<", ">").contains(comparison.operator()))
        .anyMatch(
            comparison -> {
              RowPath right = new RowPath(join.right(), List.of(comparison.right()));
              RowPath left = new RowPath(join.input(), List.of(comparison.left()));
              Optional<String> column = right.indexText(comparison.right());
              return column.isPresent()
                  && column.equals(left.indexText(comparison.left()))
                  && right.source() instanceof Relation.Scan a
                  && left.source() instanceof Relation.Scan b
                  && a.table().id() == b.table().id();
            });
  }
}
