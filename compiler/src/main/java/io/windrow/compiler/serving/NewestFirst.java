package io.windrow.compiler.serving;

import io.windrow.compiler.shape.JoinShape;
import java.util.List;

/**
 * Lets a gathered LAST JOIN fetch and compute its newest candidates first, and stop at a match. It
 * holds when each index is in the join's order: that of a stored time, or of arrival.
 */
final class NewestFirst {
  private NewestFirst() {}

  static boolean holds(JoinShape shape, List<ServingPlan.Input> inputs) {
    return shape.join().last()
        && !shape.isRanked()
        && inputs.stream().allMatch(ServingPlan.Input::isInOrder);
  }
}
