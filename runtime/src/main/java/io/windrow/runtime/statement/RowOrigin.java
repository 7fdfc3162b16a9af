package io.windrow.runtime.statement;

import io.windrow.core.catalog.Table;
import io.windrow.execution.join.Matcher;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.Flow;
import java.util.Optional;

/**
 * Finds the table whose rows a result has one for one and in order, provided that it has as many.
 * The number alone does not tell: a sort keeps it, and so may a filter beside a LEFT JOIN.
 */
final class RowOrigin {
  private RowOrigin() {}

  static Optional<Table> of(BatchPlan plan) {
    boolean drops = false;
    boolean repeats = false;
    Flow<BatchPlan.Source, BatchPlan.Step> flow = plan.root().flow();
    while (true) {
      for (Flow.Stage<BatchPlan.Step> stage : flow.stages()) {
        drops |= stage.local().stream().anyMatch(Flow.Filter.class::isInstance);
        repeats |=
            stage.keyed().stream()
                .anyMatch(
                    step ->
                        step instanceof BatchPlan.JoinStep join
                            && join.matcher().choice() == Matcher.Choice.ALL);
      }
      if (!(flow.source() instanceof BatchPlan.Limit limit)) {
        return flow.source() instanceof BatchPlan.TableScan scan
                && !((drops || scan.table().hasVersions()) && repeats)
            ? Optional.of(scan.table())
            : Optional.empty();
      }
      drops = true;
      flow = limit.input().flow();
    }
  }
}
