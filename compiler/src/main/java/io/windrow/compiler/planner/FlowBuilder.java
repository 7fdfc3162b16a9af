package io.windrow.compiler.planner;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.codegen.Generator;
import io.windrow.compiler.shape.RowPath;
import io.windrow.execution.code.Projection;
import io.windrow.execution.code.RowProjection;
import io.windrow.execution.plan.Flow;
import io.windrow.execution.plan.Keyed;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/** Lays out one flow. Each step goes into the first stage in which its inputs are ready. */
final class FlowBuilder<K> {
  /**
   * A larger value gets a slot even if it is used once, so that nested queries do not pile up
   * depth.
   */
  private static final int MOST_INLINED_PARTS = 5_000;

  private final Generator generator;
  private final Fields fields;
  private final List<Flow.Stage<K>> stages = new ArrayList<>();

  /** For each slot, the first stage that can read it. */
  private final IntArrayList readyAt = IntArrayList.of(0);

  /** Filters and LEFT JOINs change which rows a window sees, so neither passes the other. */
  private int floor;

  private int lastWindow = -1;
  private final Set<Symbol> planned = new HashSet<>();

  FlowBuilder(Generator generator, Fields source) {
    this.generator = generator;
    this.fields = source;
  }

  Fields fields() {
    return fields;
  }

  /** Adds the steps of a path; {@code keyed} adds its windows and joins. */
  void addAll(RowPath path, Consumer<Relation.Derived> keyed) {
    for (Relation.Derived step : path.steps()) {
      if (step instanceof Relation.Project project) {
        project(project, path);
      } else if (step instanceof Relation.Filter filter) {
        Expr condition = fields.resolve(filter.condition());
        floor = Math.max(earliest(List.of(condition)), lastWindow + 1);
        stage(floor)
            .local()
            .add(
                new Flow.Filter(
                    generator.condition(condition), () -> Descriptions.filter(filter.condition())));
      } else {
        keyed.accept(step);
      }
    }
  }

  /** A value that is used once is computed where it is used; the others are computed here. */
  void project(Relation.Project project, RowPath path) {
    Map<Symbol, Expr> computed = new LinkedHashMap<>();
    project
        .assignments()
        .forEach(
            (symbol, expr) -> {
              Expr value = fields.resolve(expr);
              if (value.children().isEmpty()
                  || (path.uses(symbol) == 1 && !Exprs.isLargerThan(value, MOST_INLINED_PARTS))) {
                fields.define(symbol, value);
              } else {
                computed.put(symbol, value);
              }
            });
    if (!computed.isEmpty()) {
      compute(List.copyOf(computed.keySet()), List.copyOf(computed.values()));
    }
  }

  /**
   * Plans a window that stands for several, at the first of them. Its input only computes values of
   * the source's row.
   */
  void addShared(Relation.Windowed shared, Runnable plan) {
    if (planned.add(shared.firstResult())) {
      ((Relation.Project) shared.input())
          .assignments()
          .forEach((symbol, value) -> fields.define(symbol, fields.resolve(value)));
      plan.run();
    }
  }

  /** Gives the symbols a slot that holds the resolved values. */
  void compute(List<Symbol> symbols, List<Expr> values) {
    int stage = earliest(values);
    stage(stage)
        .local()
        .add(
            new Flow.Compute(
                newSlot(symbols, stage),
                generator.row(values),
                () -> Descriptions.compute(symbols)));
  }

  Keyed keyed(List<Expr> key, Expr time, List<? extends Expr> row) {
    return new Keyed(key(key), generator.time(fields.resolve(time)), row(row));
  }

  Projection key(List<Expr> key) {
    return generator.projection(fields.resolve(key).stream().map(Exprs::withoutWidening).toList());
  }

  RowProjection row(List<? extends Expr> values) {
    return generator.row(fields.resolve(values));
  }

  /** Adds a window or a join that reads {@code inputs}, and whose slot holds {@code results}. */
  void addKeyed(
      Relation.Derived origin, List<Expr> inputs, List<Symbol> results, IntFunction<K> inSlot) {
    int stage = earliest(fields.resolve(inputs));
    if (origin instanceof Relation.Windowed) {
      lastWindow = Math.max(lastWindow, stage);
    } else if (!((Relation.Join) origin).last()) {
      stage = Math.max(stage, lastWindow);
      floor = stage + 1;
    }
    stage(stage).keyed().add(inSlot.apply(newSlot(results, stage + 1)));
  }

  private int newSlot(List<Symbol> symbols, int ready) {
    fields.row(readyAt.size(), symbols);
    readyAt.add(ready);
    return readyAt.size() - 1;
  }

  private int earliest(List<Expr> resolved) {
    return Exprs.find(Expr.Field.class, resolved).stream()
        .mapToInt(field -> readyAt.getInt(field.slot()))
        .reduce(floor, Math::max);
  }

  private Flow.Stage<K> stage(int number) {
    while (stages.size() <= number) {
      stages.add(new Flow.Stage<>(new ArrayList<>(), new ArrayList<>()));
    }
    return stages.get(number);
  }

  <S> Flow<S, K> build(S source) {
    return new Flow<>(
        source,
        stages.stream()
            .map(stage -> new Flow.Stage<>(List.copyOf(stage.local()), List.copyOf(stage.keyed())))
            .toList(),
        readyAt.size());
  }
}
