package io.windrow.compiler.planner;

import static java.util.stream.Collectors.joining;

import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.execution.frame.Frame;
import io.windrow.execution.frame.Movement;
import io.windrow.execution.plan.Outline;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** Words what each step of a plan computes, for EXPLAIN. */
final class Descriptions {
  private Descriptions() {}

  static Outline compute(List<Expr.Symbol> symbols) {
    return new Outline("compute once: " + ExprText.of(symbols));
  }

  static Outline filter(Expr condition) {
    return new Outline("filter: " + ExprText.of(condition));
  }

  static Outline grouping(Relation.Grouped grouped, States states) {
    return new Outline(
        "group by " + listed(List.copyOf(grouped.keys().values())), states(states.sharing()));
  }

  static Outline sort(Relation.Sorted sorted) {
    return new Outline(
        sorted.keys().stream().map(Descriptions::sortKey).collect(joining(", ", "sort by ", "")));
  }

  /** {@code how} gives the words on how the frame with that number is computed. */
  static Outline window(
      Relation.Windowed window, List<List<Sharing>> sharing, IntFunction<String> how) {
    List<Outline> children = new ArrayList<>();
    List<Expr> arguments = AggregateCall.argumentsOf(window.calls());
    children.add(
        new Outline(
            "columns, each read once: " + listed(List.copyOf(Exprs.frameSymbols(arguments)))));
    List<Frame> frames = List.copyOf(window.frames().keySet());
    for (int i = 0; i < frames.size(); i++) {
      children.add(new Outline("frame: " + frames.get(i) + how.apply(i), states(sharing.get(i))));
    }
    return new Outline(
        "window by "
            + listed(window.partition())
            + (window.order() instanceof Expr.Constant
                ? ""
                : " ordered by " + ExprText.of(window.order()))
            + window.ties().stream().map(key -> ", " + sortKey(key)).collect(joining())
            + (window.inputInFrames() ? "" : ", instance not in window")
            + ": "
            + Outline.count(frames.size(), "frame")
            + " in one pass",
        children);
  }

  static String movement(Movement movement) {
    return movement instanceof Movement.Slide
        ? "; slides"
        : movement instanceof Movement.Grow ? "; only grows" : "; is read again for each row";
  }

  static Outline join(Relation.Join join) {
    Relation.SortKey order = join.order();
    return new Outline(
        (join.last() ? "last" : "left")
            + " join"
            + (order == null
                ? ""
                : join.orderBy().stream()
                    .map(Descriptions::sortKey)
                    .collect(joining(", ", " ordered by ", "")))
            + " on "
            + ExprText.of(join.condition()));
  }

  private static String sortKey(Relation.SortKey key) {
    return ExprText.of(key.value()) + (key.descending() ? " DESC" : "");
  }

  private static List<Outline> states(List<Sharing> sharing) {
    return sharing.stream()
        .map(
            shared ->
                new Outline(
                    "state "
                        + shared.state().id()
                        + "("
                        + ExprText.of(shared.inputs())
                        + ")"
                        + (shared.condition().equals(Expr.Constant.TRUE)
                            ? ""
                            : " where " + ExprText.of(shared.condition()))
                        + " serves "
                        + String.join(", ", shared.readers())))
        .toList();
  }

  private static String listed(List<? extends Expr> exprs) {
    return exprs.isEmpty() ? "nothing" : ExprText.of(exprs);
  }
}
