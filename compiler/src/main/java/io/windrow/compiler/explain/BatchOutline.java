package io.windrow.compiler.explain;

import static java.util.stream.Collectors.joining;

import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.frame.Movement;
import io.windrow.compiler.plan.BatchPlan;
import io.windrow.compiler.plan.Flow;
import java.util.List;
import java.util.stream.Stream;

/** Explains a batch plan. */
public final class BatchOutline {
  private BatchOutline() {}

  public static Outline of(BatchPlan plan) {
    return Outlines.root(
        "batch plan", plan.columns(), flow(plan.root().flow()), plan.warnings(), plan.classes());
  }

  private static List<Outline> flow(Flow<BatchPlan.Source, BatchPlan.Step> flow) {
    return Outlines.flow(source(flow.source()), flow, BatchOutline::step);
  }

  private static Outline source(BatchPlan.Source source) {
    if (source instanceof BatchPlan.TableScan scan) {
      BatchPlan.Lookup lookup = scan.lookup();
      return new Outline(
          lookup == null
              ? "scan " + scan.table().qualifiedName()
              : "look up "
                  + Outlines.count(lookup.keys().size(), "key")
                  + " in "
                  + Outlines.index(scan.table(), lookup.index()));
    }
    if (source instanceof BatchPlan.Grouping grouping) {
      return new Outline(
          "group by " + Outlines.listed(List.copyOf(grouping.origin().keys().values())),
          Stream.concat(
                  flow(grouping.input().flow()).stream(),
                  Outlines.states(grouping.sharing()).stream())
              .toList());
    }
    if (source instanceof BatchPlan.Sort sort) {
      String keys =
          sort.ranking().keys().stream()
              .map(key -> ExprText.of(key.value()) + (key.descending() ? " DESC" : ""))
              .collect(joining(", "));
      return new Outline("sort by " + keys, flow(sort.input().flow()));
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
      return Outlines.join(join.origin(), flow(join.candidates().flow()));
    }
    BatchPlan.WindowStep window = (BatchPlan.WindowStep) step;
    List<Outline> unions =
        window.unions().stream().map(union -> new Outline("union", flow(union.flow()))).toList();
    return Outlines.window(
        window.origin(),
        window.sharing(),
        unions,
        frame -> movement(window.movements().get(frame)));
  }

  private static String movement(Movement movement) {
    return movement instanceof Movement.Slide
        ? "; slides"
        : movement instanceof Movement.Grow ? "; only grows" : "; is read again for each row";
  }
}
