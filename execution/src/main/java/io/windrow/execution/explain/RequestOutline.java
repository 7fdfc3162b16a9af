package io.windrow.execution.explain;

import io.windrow.execution.plan.Outline;
import io.windrow.execution.plan.RequestPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Explains a request plan. */
public final class RequestOutline {
  private RequestOutline() {}

  public static Outline of(RequestPlan plan) {
    List<Outline> body =
        new ArrayList<>(
            Outlines.flow(
                new Outline("request row of " + plan.requestTable().qualifiedName()),
                plan.flow(),
                RequestOutline::step));
    if (!plan.rules().isEmpty()) {
      body.add(new Outline("rules: " + String.join(", ", plan.rules())));
    }
    return Outlines.root("request plan", plan.columns(), body, plan.warnings(), plan.classes());
  }

  private static Outline step(RequestPlan.Step step) {
    return step.outline().get().startingWith(inputs(step.access()));
  }

  private static List<Outline> inputs(RequestPlan.Access access) {
    if (access instanceof RequestPlan.AtKey atKey) {
      return IntStream.range(0, atKey.reads().size())
          .mapToObj(
              input ->
                  new Outline(
                      "fragment "
                          + atKey.fragment()
                          + " reads "
                          + Outlines.index(
                              atKey.reads().get(input).table(), atKey.reads().get(input).index())
                          + (atKey.requestRow().stream()
                                  .anyMatch(placement -> placement.input() == input)
                              ? ", and the request row"
                              : "")))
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
