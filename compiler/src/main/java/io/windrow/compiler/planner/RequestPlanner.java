package io.windrow.compiler.planner;

import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.codegen.Generator;
import io.windrow.compiler.serving.Rule;
import io.windrow.compiler.serving.ServingPlan;
import io.windrow.compiler.serving.ServingPlan.Input;
import io.windrow.compiler.serving.ServingPlan.Route;
import io.windrow.compiler.shape.JoinShape;
import io.windrow.compiler.shape.Side;
import io.windrow.compiler.shape.WindowShape;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.View;
import io.windrow.core.timeline.Fragment;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Signature;
import io.windrow.execution.frame.FrameInput;
import io.windrow.execution.frame.Frames;
import io.windrow.execution.join.Matcher;
import io.windrow.execution.plan.Keyed;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.execution.plan.RequestPlan.Slice;
import io.windrow.execution.plan.RequestPlan.Step;
import io.windrow.execution.request.JoinFragment;
import io.windrow.execution.request.StoredRows;
import io.windrow.execution.request.WindowFragment;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Generates the code of a serving plan, and lays its steps out in stages. */
public final class RequestPlanner {
  private final Generator generator;
  private final List<Fragment> fragments = new ArrayList<>();

  private final ServingPlan serving;

  private RequestPlanner(Generator generator, ServingPlan serving) {
    this.serving = serving;
    this.generator = generator;
  }

  public static RequestPlan plan(
      BoundQuery query,
      ServingPlan serving,
      List<Table> tables,
      List<View> views,
      List<String> warnings,
      Generator generator) {
    RequestPlanner planner = new RequestPlanner(generator, serving);
    FlowBuilder<Step> builder = planner.flow(serving.request());
    Relation.Scan scan = serving.request().scan();
    Table table = scan.table();
    RequestPlan.PrimaryKey primaryKey =
        table.hasPrimaryKey()
                && serving.reads().stream().anyMatch(read -> read.table().id() == table.id())
            ? new RequestPlan.PrimaryKey(
                new RequestPlan.Read(table, table.indexes().get(0)),
                builder.key(table.primaryKey().stream().<Expr>map(scan.columns()::get).toList()))
            : null;
    return new RequestPlan(
        query.columns(),
        builder.build(table),
        builder.row(query.symbols()),
        List.copyOf(planner.fragments),
        tables,
        views,
        Set.copyOf(
            Sets.union(
                serving.readColumns(),
                Set.copyOf(primaryKey == null ? List.<String>of() : table.primaryKeyNames()))),
        serving.reads(),
        primaryKey,
        serving.rules().stream().map(Rule::toString).toList(),
        warnings,
        generator.counts());
  }

  private FlowBuilder<Step> flow(Route route) {
    FlowBuilder<Step> builder = new FlowBuilder<>(generator, Fields.of(route.scan()));
    Iterator<ServingPlan.Step> steps = route.steps().iterator();
    builder.addAll(route.path(), keyed -> add(steps.next(), builder));
    return builder;
  }

  private void add(ServingPlan.Step step, FlowBuilder<Step> builder) {
    if (step instanceof ServingPlan.Lookup lookup) {
      if (lookup.origin() instanceof Relation.Join join) {
        join(new JoinShape(join), lookup, builder);
      } else {
        ServingPlan.AtKey shared =
            serving.shared().get(((Relation.Windowed) lookup.origin()).firstResult());
        if (shared == null) {
          window((Relation.Windowed) lookup.origin(), lookup, builder);
        } else {
          Relation.Windowed window = (Relation.Windowed) shared.origin();
          builder.addShared(window, () -> window(window, shared, builder));
        }
      }
    } else {
      sameRow((ServingPlan.SameRow) step, builder);
    }
  }

  /** The right side's steps join this flow. Its filters drop no row: they decide the match. */
  private void sameRow(ServingPlan.SameRow step, FlowBuilder<Step> builder) {
    Route right = step.right();
    Fields fields = builder.fields().row(0, right.scan().columns(), right.scan().table().layout());
    Iterator<ServingPlan.Step> keyed = right.steps().iterator();
    for (Relation.Derived next : right.path().steps()) {
      if (next instanceof Relation.Project project) {
        builder.project(project, right.path());
      } else if (!(next instanceof Relation.Filter)) {
        add(keyed.next(), builder);
      }
    }
    Expr.Symbol matched = new Expr.Symbol(-1, "matched", ScalarType.BOOL, Signature.NONE);
    List<Expr> conditions =
        Stream.concat(right.path().conditions().stream(), Stream.of(step.join().condition()))
            .toList();
    builder.compute(List.of(matched), List.of(fields.resolve(Exprs.and(conditions))));
    step.join()
        .results()
        .forEach(result -> fields.define(result, fields.resolve(Exprs.onlyIf(matched, result))));
  }

  private void window(
      Relation.Windowed window, ServingPlan.Lookup lookup, FlowBuilder<Step> builder) {
    WindowShape shape = new WindowShape(window);
    WindowCode code = new WindowCode(generator, window);
    Frames frames = code.frames();
    List<Input> inputs = lookup.inputs();
    int own = window.inputInFrames() ? inputs.size() - 1 : -1;
    RequestPlan.Access access;
    List<Expr> key = window.partition();
    if (lookup instanceof ServingPlan.Gathered gathered) {

      access =
          new RequestPlan.GatheredWindow(
              slices(gathered, key, builder), frames, frames.inputsOfEntries(inputs.size(), own));
    } else {
      List<List<Expr>> entries =
          inputs.stream().map(input -> stored(input, input.side().row())).toList();
      List<FrameInput> frameInputs =
          IntStream.range(0, inputs.size())
              .mapToObj(
                  i ->
                      new FrameInput(
                          generator.condition(storedFilter(inputs.get(i))),
                          code.feeders(entries.get(i)),
                          i == own))
              .toList();
      access =
          atKey(
              new WindowFragment(
                  frames,
                  frameInputs,
                  inputs.stream().map(input -> new StoredRows(input.read())).toList(),
                  code.slides(entries)),
              inputs);
      key = inputs.get(0).inIndexOrder(key);
    }
    Keyed probe = builder.keyed(key, window.order(), shape.entry());
    builder.addKeyed(
        window,
        shape.inputs(),
        shape.results(),
        slot ->
            new Step(
                slot,
                RequestPlan.Kind.WINDOW,
                probe,
                frames.results(),
                access,
                () -> Descriptions.window(window, code.sharing(), frame -> "")));
  }

  private void join(JoinShape shape, ServingPlan.Lookup lookup, FlowBuilder<Step> builder) {
    Relation.Join join = shape.join();
    List<Expr.Symbol> results;
    RequestPlan.Access access;
    List<Expr> key = shape.leftKey();
    if (lookup instanceof ServingPlan.Gathered gathered) {
      results = shape.candidate();
      Matcher matcher =
          Matchers.of(
              shape,
              generator,
              new Fields().row(Matcher.CANDIDATE, results),
              Expr.Constant.TRUE,
              true);
      access =
          new RequestPlan.GatheredJoin(
              slices(gathered, key, builder), matcher, gathered.newestFirst());
    } else {
      Input only = lookup.inputs().get(0);
      results = join.results();
      Fields fields = new Fields();
      Streams.forEachPair(
          shape.candidate().stream(), stored(only, shape.candidate()).stream(), fields::define);
      Matcher matcher = Matchers.of(shape, generator, fields, storedFilter(only), only.isInOrder());
      access =
          atKey(
              new JoinFragment(
                  matcher, generator.row(fields.resolve(results)), new StoredRows(only.read())),
              lookup.inputs());
      key = only.inIndexOrder(key);
    }
    Keyed probe = builder.keyed(key, Side.NO_TIME, shape.probe());
    RequestPlan.Kind kind = join.last() ? RequestPlan.Kind.LAST_JOIN : RequestPlan.Kind.LEFT_JOIN;
    builder.addKeyed(
        join,
        shape.inputs(),
        results,
        slot ->
            new Step(
                slot, kind, probe, Fields.layout(results), access, () -> Descriptions.join(join)));
  }

  private RequestPlan.AtKey atKey(Fragment fragment, List<Input> inputs) {
    fragments.add(fragment);
    return new RequestPlan.AtKey(
        fragments.size() - 1,
        inputs.stream().map(Input::read).toList(),
        IntStream.range(0, inputs.size())
            .filter(i -> inputs.get(i).mayHoldRequest())
            .mapToObj(i -> placement(i, inputs.get(i)))
            .toList());
  }

  private List<Slice> slices(
      ServingPlan.Gathered gathered, List<Expr> askingKey, FlowBuilder<Step> asking) {
    List<Slice> slices = new ArrayList<>();
    for (Input input : gathered.inputs()) {
      Side side = input.side();
      FlowBuilder<Step> builder = flow(gathered.routes().get(slices.size()));
      slices.add(
          new Slice(
              input.read(),
              asking.key(input.inIndexOrder(askingKey)),
              input.mayHoldRequest() ? placement(slices.size(), input) : null,
              builder.build(input.scan().table()),
              builder.keyed(side.key(), side.time(), side.row()),
              input.isExact(),
              input.isInOrder()));
    }
    return List.copyOf(slices);
  }

  /** Where the index is not in the side's order, the request row's time in it does not matter. */
  private RequestPlan.Placement placement(int number, Input input) {
    Side side = input.side();
    List<Expr> key = stored(input, input.inIndexOrder(side.key()));
    List<Expr> conditions = stored(input, input.path().sourceConditions());
    return new RequestPlan.Placement(
        number,
        generator.projection(key.stream().map(Exprs::withoutWidening).toList()),
        generator.time(
            input.isInOrder() ? stored(input, List.of(side.time())).get(0) : Side.NO_TIME),
        generator.condition(Exprs.and(conditions)));
  }

  /** Expressions of a side over the fields of a stored row. */
  private static List<Expr> stored(Input input, List<? extends Expr> exprs) {
    Fields fields = Fields.of(input.scan());
    return exprs.stream()
        .map(expr -> fields.resolve(input.path().trace(expr).orElseThrow()))
        .toList();
  }

  private static Expr storedFilter(Input input) {
    return Exprs.and(stored(input, input.path().conditions()));
  }
}
