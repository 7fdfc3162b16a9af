package io.windrow.compiler.serving;

import io.windrow.compiler.bound.Relation;
import java.util.List;

/**
 * Runs a window or a join where its key's rows are, so that only values travel. It holds when each
 * row is computed from one stored row, and all inputs meet in one key: they are in one database,
 * and a join has just one.
 */
final class RunAtKey {
  private RunAtKey() {}

  static boolean holds(Relation.Derived step, List<ServingPlan.Input> inputs) {
    return (step instanceof Relation.Windowed || inputs.size() == 1)
        && inputs.stream().allMatch(input -> input.path().isRowWise())
        && inputs.stream().map(input -> input.scan().table().database()).distinct().count() == 1;
  }
}
