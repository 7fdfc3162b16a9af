package io.windrow.compiler.planner;

import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.codegen.Generator;
import io.windrow.compiler.serving.IndexChoice;
import io.windrow.compiler.serving.Servable;
import io.windrow.compiler.shape.JoinShape;
import io.windrow.compiler.shape.RowPath;
import io.windrow.compiler.shape.Side;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.Limits;
import io.windrow.core.error.Position;
import io.windrow.core.timeline.Fragment;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Signature;
import io.windrow.execution.code.Condition;
import io.windrow.execution.frame.Aggregator;
import io.windrow.execution.frame.FrameInput;
import io.windrow.execution.frame.Frames;
import io.windrow.execution.join.Matcher;
import io.windrow.execution.plan.Keyed;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.execution.plan.RequestPlan.Read;
import io.windrow.execution.plan.RequestPlan.Slice;
import io.windrow.execution.plan.RequestPlan.Step;
import io.windrow.execution.request.JoinFragment;
import io.windrow.execution.request.StoredRows;
import io.windrow.execution.request.WindowFragment;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plans a query for single rows of its first table, or says why it cannot be served. */
public final class RequestPlanner {
  /**
   * A side that is read through an index. {@code keyOrder} picks the index's keys from the side's.
   */
  private record Indexed(
      Side side,
      RowPath path,
      Relation.Scan scan,
      Read read,
      List<Integer> keyOrder,
      boolean seesRequest) {
    /** Whether a fragment can read it in place. */
    boolean isLocal() {
      return path.isRowWise() && !seesRequest;
    }

    List<Expr> inIndexOrder(List<Expr> key) {
      return keyOrder.stream().map(key::get).toList();
    }

    /** An expression of the side over the fields of a stored row. */
    Expr stored(Expr expr) {
      return Fields.of(scan).resolve(path.trace(expr).orElseThrow());
    }

    List<Expr> stored(List<? extends Expr> exprs) {
      Fields fields = Fields.of(scan);
      return exprs.stream().map(expr -> fields.resolve(path.trace(expr).orElseThrow())).toList();
    }

    Expr storedFilter() {
      return Exprs.and(stored(path.conditions()));
    }
  }

  private final Generator generator;
  private final IndexChoice indexes;
  private final Table requestTable;
  private final List<Fragment> fragments = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private int sideCount;

  private RequestPlanner(Generator generator, ZoneId zone, Table requestTable) {
    this.generator = generator;
    this.indexes = new IndexChoice(zone);
    this.requestTable = requestTable;
  }

  public static RequestPlan plan(
      BoundQuery query, List<Table> tables, Position position, Generator generator, ZoneId zone) {
    RowPath path = Servable.requestPath(query);
    Relation.Scan scan = Servable.scanOf(path, position);
    RequestPlanner planner = new RequestPlanner(generator, zone, scan.table());
    FlowBuilder<Step> builder = planner.flow(path, scan, true);
    return new RequestPlan(
        query.columns(),
        builder.build(scan.table()),
        builder.row(query.symbols()),
        List.copyOf(planner.fragments),
        tables,
        planner.indexes.chosen(),
        List.copyOf(planner.warnings),
        generator.counts());
  }

  /** {@code onRequest} says whether the flow's row is the request row or a stored one. */
  private FlowBuilder<Step> flow(RowPath path, Relation.Scan scan, boolean onRequest) {
    FlowBuilder<Step> builder = new FlowBuilder<>(generator, Fields.of(scan));
    builder.addAll(path, step -> keyed(step, builder, onRequest));
    return builder;
  }

  private void keyed(Relation.Derived step, FlowBuilder<Step> builder, boolean onRequest) {
    if (step instanceof Relation.Windowed window) {
      window(window, builder, onRequest);
      return;
    }
    Relation.Join join = (Relation.Join) step;
    JoinShape shape = new JoinShape(join);
    RowPath right = shape.wholeSide();
    if (onRequest && meansRequestRow(join, shape, right)) {
      onRequestRow(join, right, builder);
    } else {
      join(join, shape, builder);
    }
  }

  /**
   * Whether the right side is another view of the request row: a subquery of the request table that
   * has windows or joins of its own, or that is joined column for column.
   */
  private boolean meansRequestRow(Relation.Join join, JoinShape shape, RowPath right) {
    if (!(right.source() instanceof Relation.Scan scan)
        || scan.table().id() != requestTable.id()
        || !join.last()
        || right.multiplies()) {
      return false;
    }
    RowPath left = new RowPath(join.input(), shape.leftKey());
    boolean sameColumns =
        shape.leftKey().stream()
            .map(left::indexText)
            .toList()
            .equals(shape.side().key().stream().map(right::indexText).toList());
    return !right.isRowWise() || (join.order() == null && shape.isOnlyKey() && sameColumns);
  }

  /** Its steps join this flow, so the windows of all such subqueries go out together. */
  private void onRequestRow(Relation.Join join, RowPath right, FlowBuilder<Step> builder) {
    Relation.Scan scan = (Relation.Scan) right.source();
    Fields fields = builder.fields().row(0, scan.columns(), scan.table().layout());
    for (Relation.Derived step : right.steps()) {
      if (step instanceof Relation.Project project) {
        builder.project(project, right);
      } else if (!(step instanceof Relation.Filter)) {
        keyed(step, builder, true);
      }
    }
    Symbol matched = new Symbol(-1, "matched", ScalarType.BOOL, Signature.NONE);
    builder.compute(
        List.of(matched),
        List.of(
            fields.resolve(
                Exprs.and(
                    Stream.concat(right.conditions().stream(), Stream.of(join.condition()))
                        .toList()))));
    join.results()
        .forEach(result -> fields.define(result, fields.resolve(Exprs.onlyIf(matched, result))));
  }

  private void window(Relation.Windowed window, FlowBuilder<Step> builder, boolean onRequest) {
    Servable.checkWindowInput(window);
    WindowShape shape = new WindowShape(generator, window);
    List<Side> sides = new ArrayList<>();
    window.unions().forEach(union -> sides.addAll(shape.side(union).branches()));
    int own = window.inputInFrames() ? sides.size() : -1;
    if (window.inputInFrames()) {
      sides.add(shape.side(new Relation.Branch(window.input(), Map.of())));
    }
    // All inputs have to spell the key alike to meet in one entity. The last one decides.
    Deque<Indexed> reversed = new ArrayDeque<>();
    for (int i = sides.size() - 1; i >= 0; i--) {
      reversed.addFirst(
          indexed(
              sides.get(i),
              window.position(),
              false,
              reversed.peekLast(),
              !(onRequest && i == own)));
    }
    List<Indexed> inputs = List.copyOf(reversed);
    for (Indexed input : inputs) {
      window
          .frames()
          .keySet()
          .forEach(frame -> IndexChoice.ttlWarning(input.read(), frame).ifPresent(warnings::add));
    }
    Frames frames = shape.frames();
    boolean atKey =
        !inputs.isEmpty()
            && inputs.stream().allMatch(Indexed::isLocal)
            && inputs.stream().map(input -> input.scan().table().database()).distinct().count()
                == 1;
    List<FrameInput> frameInputs =
        IntStream.range(0, inputs.size())
            .mapToObj(
                i ->
                    atKey
                        ? new FrameInput(
                            generator.condition(inputs.get(i).storedFilter()),
                            shape.feeders(inputs.get(i).stored(inputs.get(i).side().row())),
                            i == own)
                        : new FrameInput(
                            Condition.ALWAYS,
                            frames.aggregators().stream().map(Aggregator::add).toList(),
                            i == own))
            .toList();
    List<Read> reads = inputs.stream().map(Indexed::read).toList();
    RequestPlan.Access access =
        atKey
            ? atKey(
                new WindowFragment(
                    frames,
                    frameInputs,
                    reads.stream().map(StoredRows::new).toList(),
                    shape.slides(
                        inputs.stream().map(input -> input.stored(input.side().row())).toList())),
                reads)
            : new RequestPlan.GatheredWindow(
                inputs.stream().map(input -> slice(input, window.partition(), builder)).toList(),
                frames,
                frameInputs);
    Keyed probe =
        builder.keyed(
            atKey ? inputs.get(0).inIndexOrder(window.partition()) : window.partition(),
            window.order(),
            shape.entry());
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
                () -> Descriptions.window(window, shape.sharing(), frame -> "")));
  }

  private void join(Relation.Join join, JoinShape shape, FlowBuilder<Step> builder) {
    if (shape.leftKey().isEmpty()) {
      throw Servable.refusal(
          join.position(),
          "its join has no equality between the two sides, so no index can find the rows");
    }
    List<Indexed> sides =
        shape.side().branches().stream()
            .map(side -> indexed(side, join.position(), !shape.isOrderedByTime(), null, true))
            .toList();
    JoinWarnings.seesFuture(join, shape).ifPresent(warnings::add);
    Indexed only = sides.get(0);
    boolean atKey = sides.size() == 1 && only.isLocal();
    List<Symbol> results = atKey ? join.results() : shape.candidate();
    RequestPlan.Access access;
    if (atKey) {
      Fields fields = new Fields();
      List<Expr> stored = only.stored(shape.candidate());
      IntStream.range(0, stored.size())
          .forEach(i -> fields.define(shape.candidate().get(i), stored.get(i)));
      Matcher matcher =
          Matchers.of(
              shape, generator, fields, only.storedFilter(), only.read().index().time() == null);
      access =
          atKey(
              new JoinFragment(
                  matcher, generator.row(fields.resolve(results)), new StoredRows(only.read())),
              List.of(only.read()));
    } else {
      Matcher matcher =
          Matchers.of(
              shape,
              generator,
              new Fields().row(Matcher.CANDIDATE, results),
              Expr.Constant.TRUE,
              true);
      boolean inIndexOrder =
          sides.stream().allMatch(side -> side.path().trace(side.side().time()).isPresent());
      access =
          new RequestPlan.GatheredJoin(
              sides.stream().map(side -> slice(side, shape.leftKey(), builder)).toList(),
              matcher,
              shape.isOrderedByTime(),
              inIndexOrder);
    }
    Keyed probe =
        builder.keyed(
            atKey ? only.inIndexOrder(shape.leftKey()) : shape.leftKey(),
            Side.NO_TIME,
            shape.probe());
    builder.addKeyed(
        join,
        shape.inputs(),
        results,
        slot ->
            new Step(
                slot,
                join.last() ? RequestPlan.Kind.LAST_JOIN : RequestPlan.Kind.LEFT_JOIN,
                probe,
                Fields.layout(results),
                access,
                () -> Descriptions.join(join)));
  }

  /** Chooses an index by those parts of the side's key and time that come from its first table. */
  private Indexed indexed(
      Side side,
      Position position,
      boolean anyTime,
      @Nullable Indexed like,
      boolean mayHoldRequest) {
    if (++sideCount > Limits.QUERY_RELATIONS) {
      throw Limits.exceeded("the number of look-ups in a deployment", Limits.QUERY_RELATIONS)
          .at(position);
    }
    RowPath path = side.path();
    Relation.Scan scan = Servable.scanOf(path, position);
    List<Integer> traced =
        IntStream.range(0, side.key().size())
            .filter(i -> path.trace(side.key().get(i)).isPresent())
            .boxed()
            .toList();
    if (traced.isEmpty() && !side.key().isEmpty()) {
      throw Servable.refusal(
          position,
          "the key "
              + ExprText.of(side.key())
              + " comes from a window or a join, not from the columns of "
              + scan.table().name()
              + ", so no index can find the rows");
    }
    IntFunction<String> keyText = i -> path.indexText(side.key().get(i)).orElseThrow();
    String time =
        side.time().equals(Side.NO_TIME) ? null : path.indexText(side.time()).orElse(null);
    List<Integer> order =
        like != null
                && like.keyOrder().size() == traced.size()
                && like.keyOrder().containsAll(traced)
            ? like.keyOrder()
            : indexes
                .keyOrder(scan.table(), traced.stream().map(keyText::apply).toList(), time, anyTime)
                .stream()
                .map(traced::get)
                .toList();
    Read read =
        indexes.choose(scan.table(), order.stream().map(keyText::apply).toList(), time, anyTime);
    return new Indexed(
        side, path, scan, read, order, mayHoldRequest && scan.table().id() == requestTable.id());
  }

  private RequestPlan.AtKey atKey(Fragment fragment, List<Read> reads) {
    fragments.add(fragment);
    return new RequestPlan.AtKey(fragments.size() - 1, reads);
  }

  private Slice slice(Indexed input, List<Expr> askingKey, FlowBuilder<Step> asking) {
    Side side = input.side();
    FlowBuilder<Step> builder = flow(input.path(), input.scan(), false);
    Expr indexTime =
        input.path().trace(side.time()).isPresent() ? input.stored(side.time()) : Side.NO_TIME;
    RequestPlan.Placement requestRow =
        !input.seesRequest()
            ? null
            : new RequestPlan.Placement(
                generator.projection(input.stored(input.inIndexOrder(side.key()))),
                generator.time(indexTime));
    boolean exact =
        input.keyOrder().size() == side.key().size() && input.path().conditions().isEmpty();
    return new Slice(
        input.read(),
        asking.key(input.inIndexOrder(askingKey)),
        requestRow,
        builder.build(input.scan().table()),
        builder.keyed(side.key(), side.time(), side.row()),
        exact);
  }
}
