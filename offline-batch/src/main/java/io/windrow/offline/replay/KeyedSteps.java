package io.windrow.offline.replay;

import com.google.common.collect.Iterables;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.Flow;
import java.util.ArrayList;
import java.util.List;

/**
 * A plan's windows, joins and groupings, in an order that is the same wherever the plan is made.
 */
final class KeyedSteps {
  private final List<Object> steps = new ArrayList<>();

  private final List<BatchPlan.TableScan> scans = new ArrayList<>();
  private final boolean timed;

  KeyedSteps(BatchPlan plan) {
    timed = plan.knowledge().timed();
    visit(plan.root().flow());
  }

  private void visit(Flow<BatchPlan.Source, BatchPlan.Step> flow) {
    BatchPlan.Source source = flow.source();
    if (source instanceof BatchPlan.TableScan scan) {
      scans.add(scan);
    } else if (source instanceof BatchPlan.Grouping grouping) {
      steps.add(grouping);
      visit(grouping.input().flow());
    } else if (source instanceof BatchPlan.Sort sort) {
      visit(sort.input().flow());
    } else if (source instanceof BatchPlan.Limit limit) {
      visit(limit.input().flow());
    } else if (source instanceof BatchPlan.Concatenation union) {
      union.inputs().forEach(input -> visit(input.flow()));
    }
    flow.stages().stream()
        .flatMap(stage -> stage.keyed().stream())
        .forEach(
            step -> {
              steps.add(step);
              (step instanceof BatchPlan.WindowStep window
                      ? window.unions()
                      : List.of(((BatchPlan.JoinStep) step).candidates()))
                  .forEach(input -> visit(input.flow()));
            });
  }

  @SuppressWarnings("ReferenceEquality") // comparing plans by value would walk all of them
  int numberOf(Object step) {
    return Iterables.indexOf(steps, other -> other == step);
  }

  KeyWork work(int number) {
    return steps.get(number) instanceof BatchPlan.Step step
        ? KeyWork.of(step, timed)
        : new KeyWork.Groups((BatchPlan.Grouping) steps.get(number));
  }

  /** The scans among their inputs. The first is that of the request table. */
  List<BatchPlan.TableScan> scans() {
    return scans;
  }
}
