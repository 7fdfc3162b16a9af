package io.windrow.compiler.explain;

import static java.util.stream.Collectors.joining;

import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Frame;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.plan.ClassCounts;
import io.windrow.compiler.plan.Flow;
import io.windrow.compiler.plan.Sharing;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.type.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;

/** The parts that explanations of both kinds of plan have. */
final class Outlines {
  private Outlines() {}

  static Outline root(
      String kind,
      List<Column> columns,
      List<Outline> body,
      List<String> warnings,
      ClassCounts classes) {
    List<Outline> children = new ArrayList<>(body);
    warnings.forEach(warning -> children.add(new Outline("warning: " + warning)));
    children.add(
        new Outline("output: " + columns.stream().map(Column::toString).collect(joining(", "))));
    children.add(
        new Outline(
            "classes: "
                + classes.generated()
                + " generated, "
                + classes.reused()
                + " reused from the cache; the largest new method has "
                + classes.largestMethodBytes()
                + " bytes"));
    return new Outline(kind, children);
  }

  static <K> List<Outline> flow(Outline source, Flow<?, K> flow, Function<K, Outline> keyed) {
    List<Outline> lines = new ArrayList<>(List.of(source));
    int number = 0;
    for (Flow.Stage<K> stage : flow.stages()) {
      for (Flow.Local step : stage.local()) {
        lines.add(
            new Outline(
                step instanceof Flow.Compute compute
                    ? "compute once: " + ExprText.of(compute.symbols())
                    : "filter: " + ExprText.of(((Flow.Filter) step).source())));
      }
      if (!stage.keyed().isEmpty()) {
        number++;
        lines.add(
            new Outline(
                "stage " + number + (stage.keyed().size() > 1 ? ", side by side" : ""),
                stage.keyed().stream().map(keyed).toList()));
      }
    }
    return lines;
  }

  /** {@code how} gives the words on how the frame with that number is computed. */
  static Outline window(
      Relation.Windowed window,
      List<List<Sharing>> sharing,
      List<Outline> inputs,
      IntFunction<String> how) {
    List<Outline> children = new ArrayList<>(inputs);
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
            + (window.inputInFrames() ? "" : ", instance not in window")
            + ": "
            + count(frames.size(), "frame")
            + " in one pass",
        children);
  }

  static List<Outline> states(List<Sharing> sharing) {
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

  static Outline join(Relation.Join join, List<Outline> inputs) {
    Relation.SortKey order = join.order();
    String ordered =
        order == null
            ? ""
            : " ordered by " + ExprText.of(order.value()) + (order.descending() ? " DESC" : "");
    return new Outline(
        (join.last() ? "last" : "left")
            + " join"
            + ordered
            + " on "
            + ExprText.of(join.condition()),
        inputs);
  }

  static String index(Table table, Index index) {
    return "index "
        + index.name()
        + " of "
        + table.qualifiedName()
        + " (key "
        + (index.keys().isEmpty() ? "none" : String.join(", ", index.keys()))
        + (index.time() == null ? "" : "; ts " + index.time())
        + ")"
        + (index.ready() ? "" : ", to be built");
  }

  static String listed(List<? extends Expr> exprs) {
    return exprs.isEmpty() ? "nothing" : ExprText.of(exprs);
  }

  static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
