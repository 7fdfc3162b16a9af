package io.windrow.compiler.serving;

import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.shape.RowPath;
import java.util.List;

/**
 * Drops the ORDER BY and LIMIT at the top of a query. It holds when a request gives at most one
 * row, and the LIMIT would let a first row through.
 */
public final class OneRowHasNoOrder {
  private OneRowHasNoOrder() {}

  /** The relation without them. A LIMIT of 0 and an OFFSET stay. */
  public static Relation apply(Relation top) {
    Relation relation =
        top instanceof Relation.Limited limited && limited.limit() > 0 && limited.offset() == 0
            ? limited.input()
            : top;
    Relation unsorted = relation instanceof Relation.Sorted sorted ? sorted.input() : relation;
    return new RowPath(unsorted, List.of()).multiplies() ? top : unsorted;
  }
}
