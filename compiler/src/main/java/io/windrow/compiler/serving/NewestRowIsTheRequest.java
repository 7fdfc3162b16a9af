package io.windrow.compiler.serving;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.shape.JoinShape;
import io.windrow.compiler.shape.RowPath;
import java.util.List;

/**
 * Takes the match of a LAST JOIN to be the request row, and assumes nothing. It holds when the join
 * asks for the newest row of the request's own key up to and including its own time, and nothing
 * can rule that row out: a request comes after all stored rows of its time.
 */
final class NewestRowIsTheRequest {
  private NewestRowIsTheRequest() {}

  static boolean holds(JoinShape shape, JoinBackOnId columns) {
    RowPath right = shape.wholeSide();
    Expr time = shape.side().time();
    List<JoinShape.Comparison> comparisons = shape.comparisons();
    return shape.isOrderedByTime()
        && !shape.isRanked()
        && !right.multiplies()
        && right.conditions().isEmpty()
        && comparisons.size() == Exprs.conjuncts(shape.join().condition()).size()
        && comparisons.stream().anyMatch(comparison -> comparison.right().equals(time))
        && comparisons.stream()
            .allMatch(
                comparison ->
                    columns.ofBothSides(shape.join(), comparison).isPresent()
                        && (comparison.operator().equals("=")
                            || (comparison.operator().equals("<=")
                                && comparison.right().equals(time))));
  }
}
