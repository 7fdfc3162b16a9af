package io.windrow.execution.explain;

import static java.util.stream.Collectors.joining;

import io.windrow.core.catalog.Table;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.Flow;
import io.windrow.execution.plan.Outline;
import java.util.List;

/** Explains a batch plan. */
public final class BatchOutline {
  private BatchOutline() {}

  public static Outline of(BatchPlan plan) {
    return Outlines.root(
        "batch plan", plan.columns(), flow(plan.root().flow()), plan.allWarnings(), plan.classes());
  }

  private static List<Outline> flow(Flow<BatchPlan.Source, BatchPlan.Step> flow) {
    return Outlines.flow(source(flow.source()), flow, BatchOutline::step);
  }

  private static Outline source(BatchPlan.Source source) {
    if (source instanceof BatchPlan.TableScan scan) {
      return new Outline(
          scan.parts().stream().map(part -> part(scan, part)).collect(joining(", and "))
              + (scan.table().hasKnownAt()
                  ? ", as known at " + scan.table().options().get(Table.KNOWN_AT)
                  : ""));
    }
    if (source instanceof BatchPlan.Grouping grouping) {
      return grouping.outline().get().startingWith(flow(grouping.input().flow()));
    }
    if (source instanceof BatchPlan.Sort sort) {
      return sort.outline().get().startingWith(flow(sort.input().flow()));
    }
    if (source instanceof BatchPlan.Limit limit) {
      return new Outline(
          "limit " + limit.limit() + (limit.offset() == 0 ? "" : " offset " + limit.offset()),
          flow(limit.input().flow()));
    }
    if (source instanceof BatchPlan.Concatenation union) {
      return new Outline(
          "union all",
          union.inputs().stream().map(input -> new Outline("branch", flow(input.flow()))).toList());
    }
    return new Outline("one row");
  }

  private static Outline step(BatchPlan.Step step) {
    if (step instanceof BatchPlan.JoinStep join) {
      return join.outline().get().startingWith(flow(join.candidates().flow()));
    }
    BatchPlan.WindowStep window = (BatchPlan.WindowStep) step;
    return window
        .outline()
        .get()
        .startingWith(
            window.unions().stream()
                .map(union -> new Outline("union", flow(union.flow())))
                .toList());
  }

  private static String part(BatchPlan.TableScan scan, BatchPlan.Part part) {
    String index = Outlines.index(scan.table(), part.index());
    return part.keys() != null
        ? "look up " + Outline.count(part.keys().size(), "key") + " in " + index
        : "scan " + (scan.parts().size() > 1 ? index : scan.table().qualifiedName());
  }
}
