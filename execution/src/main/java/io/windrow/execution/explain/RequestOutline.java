package io.windrow.execution.explain;

import io.windrow.execution.plan.Outline;
import io.windrow.execution.plan.RequestPlan;
import java.util.List;

/** Explains a request plan. */
public final class RequestOutline {
  private RequestOutline() {}

  public static Outline of(RequestPlan plan) {
    List<Outline> body =
        Outlines.flow(
            new Outline("request row of " + plan.requestTable().qualifiedName()),
            plan.flow(),
            RequestOutline::step);
    return Outlines.root("request plan", plan.columns(), body, plan.warnings(), plan.classes());
  }

  private static Outline step(RequestPlan.Step step) {
    return step.outline().get().startingWith(inputs(step.access()));
  }

  private static List<Outline> inputs(RequestPlan.Access access) {
    if (access instanceof RequestPlan.AtKey atKey) {
      return atKey.reads().stream()
          .map(
              read ->
                  new Outline(
                      "fragment "
                          + atKey.fragment()
                          + " reads "
                          + Outlines.index(read.table(), read.index())))
          .toList();
    }
    List<RequestPlan.Slice> slices =
        access instanceof RequestPlan.GatheredWindow window
            ? window.slices()
            : ((RequestPlan.GatheredJoin) access).slices();
    return slices.stream()
        .map(
            slice -> {
              Outline source =
                  new Outline(
                      Outlines.index(slice.read().table(), slice.read().index())
                          + (slice.requestRow() == null ? "" : ", and the request row"));
              return new Outline(
                  "fetch rows", Outlines.flow(source, slice.flow(), RequestOutline::step));
            })
        .toList();
  }
}
