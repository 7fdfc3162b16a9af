package io.windrow.execution.explain;

import static java.util.stream.Collectors.joining;

import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.Warnings;
import io.windrow.core.type.Column;
import io.windrow.execution.plan.ClassCounts;
import io.windrow.execution.plan.Flow;
import io.windrow.execution.plan.Outline;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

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
    warnings.forEach(warning -> children.add(new Outline(Warnings.PREFIX + warning)));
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
      stage.local().forEach(step -> lines.add(step.outline().get()));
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
}
