package io.windrow.compiler.planner;

import com.google.common.collect.SetMultimap;
import com.google.common.math.LongMath;
import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.codegen.Generator;
import io.windrow.compiler.serving.ShareWindows;
import io.windrow.compiler.shape.JoinShape;
import io.windrow.compiler.shape.RowPath;
import io.windrow.compiler.shape.Side;
import io.windrow.compiler.shape.WindowShape;
import io.windrow.core.catalog.Table;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.code.RowProjection;
import io.windrow.execution.frame.Aggregator;
import io.windrow.execution.frame.Movement;
import io.windrow.execution.join.Matcher;
import io.windrow.execution.order.Ranking;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.BatchPlan.Input;
import io.windrow.execution.plan.BatchPlan.Pipeline;
import io.windrow.execution.plan.BatchPlan.Source;
import io.windrow.execution.plan.BatchPlan.Step;
import io.windrow.execution.plan.Flow;
import io.windrow.execution.plan.Keyed;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plans a query over whole tables. */
public final class BatchPlanner {
  private static final long ALL = Long.MAX_VALUE;

  /** What the consumer of a relation needs of it: whether its order matters, and how many rows. */
  private record Demand(boolean ordered, long rows) {
    static final Demand EVERYTHING = new Demand(true, ALL);
  }

  /** A flow under construction, with its source. */
  private record Draft(Source source, FlowBuilder<Step> builder) {
    Flow<Source, Step> flow() {
      return builder.build(source);
    }
  }

  private final Generator generator;
  private final @Nullable ZoneId indexZone;

  /** {@code indexZone} is the query's time zone if it reads online tables, which have indexes. */
  public BatchPlanner(Generator generator, @Nullable ZoneId indexZone) {
    this.generator = generator;
    this.indexZone = indexZone;
  }

  public BatchPlan plan(
      BoundQuery query,
      List<Table> tables,
      List<String> warnings,
      List<String> hazards,
      SetMultimap<Long, String> inMillis,
      BatchPlan.Knowledge knowledge) {
    Pipeline root = pipeline(query.relation(), query.symbols(), Demand.EVERYTHING);
    return new BatchPlan(
        query.columns(), root, tables, warnings, hazards, inMillis, generator.counts(), knowledge);
  }

  /**
   * The rows of a table that meet a condition, as DELETE needs them. Its filter is the whole
   * condition.
   */
  public BatchPlan.TableScan scan(Relation.Scan scan, Expr condition) {
    return scan(scan, Exprs.conjuncts(condition), new Demand(false, ALL));
  }

  private BatchPlan.TableScan scan(Relation.Scan scan, List<Expr> conditions, Demand demand) {
    if (indexZone == null) {
      return BatchPlan.TableScan.of(scan.table());
    }
    return new BatchPlan.TableScan(
        scan.table(),
        Lookups.parts(scan.table(), conditions, indexZone),
        generator.condition(Fields.of(scan).resolve(Exprs.and(conditions))),
        demand.ordered(),
        demand.rows());
  }

  /** Computes values from a row of a table, as UPDATE needs them. */
  public RowProjection row(Relation.Scan scan, List<Expr> values) {
    return generator.row(Fields.of(scan).resolve(values));
  }

  private Pipeline pipeline(Relation relation, List<? extends Expr> outputs, Demand demand) {
    Draft draft = draft(new RowPath(relation, outputs), demand);
    return new Pipeline(draft.flow(), draft.builder().row(outputs));
  }

  private Input input(Side side, Demand demand) {
    Draft draft = draft(side.path(), demand);
    return new Input(draft.flow(), draft.builder().keyed(side.key(), side.time(), side.row()));
  }

  private Draft draft(RowPath path, Demand demand) {
    boolean keepsRows =
        path.conditions().size() == path.sourceConditions().size() && !path.hasWindow();
    Fields fields = new Fields();
    Source source =
        source(
            path,
            new Demand(demand.ordered() || path.hasWindow(), keepsRows ? demand.rows() : ALL),
            fields);
    FlowBuilder<Step> builder = new FlowBuilder<>(generator, fields);
    Map<Symbol, Relation.Windowed> sharing = ShareWindows.ofSubqueries(path);
    builder.addAll(
        path,
        step -> {
          if (step instanceof Relation.Windowed window) {
            Optional.ofNullable(sharing.get(window.firstResult()))
                .ifPresentOrElse(
                    shared -> builder.addShared(shared, () -> window(shared, builder)),
                    () -> window(window, builder));
          } else {
            join((Relation.Join) step, builder);
          }
        });
    return new Draft(source, builder);
  }

  /** Plans the source, and enters the columns of its row in {@code fields}. */
  private Source source(RowPath path, Demand demand, Fields fields) {
    Relation relation = path.source();
    if (relation instanceof Relation.Scan scan) {
      fields.row(0, scan.columns(), scan.table().layout());
      return scan(scan, path.sourceConditions(), demand);
    }
    if (relation instanceof Relation.Grouped grouped) {
      return grouping(grouped, path, fields);
    }
    List<Symbol> used = path.sourceSymbols();
    fields.row(0, used);
    if (relation instanceof Relation.Sorted sorted) {
      List<Expr> keys = sorted.keys().stream().map(Relation.SortKey::value).toList();
      Draft input =
          draft(
              new RowPath(sorted.input(), Stream.concat(used.stream(), keys.stream()).toList()),
              Demand.EVERYTHING);
      Ranking ranking = input.builder().fields().ranking(sorted.keys(), generator);
      return new BatchPlan.Sort(
          new Pipeline(input.flow(), input.builder().row(used)),
          ranking,
          path.conditions().isEmpty() ? demand.rows() : ALL,
          () -> Descriptions.sort(sorted));
    }
    if (relation instanceof Relation.Limited limited) {
      Demand some = new Demand(true, LongMath.saturatedAdd(limited.limit(), limited.offset()));
      return new BatchPlan.Limit(
          pipeline(limited.input(), used, some), limited.limit(), limited.offset());
    }
    if (relation instanceof Relation.UnionAll union) {
      Demand each = new Demand(demand.ordered(), ALL);
      return new BatchPlan.Concatenation(
          union.branches().stream()
              .map(
                  branch ->
                      pipeline(branch.relation(), Exprs.substitute(used, branch.values()), each))
              .toList());
    }
    return new BatchPlan.SingleRow();
  }

  private Source grouping(Relation.Grouped grouped, RowPath path, Fields fields) {
    List<AggregateCall> calls =
        grouped.calls().stream().filter(call -> path.isUsed(call.result())).toList();
    List<Expr> keys = List.copyOf(grouped.keys().values());
    List<Expr> entry =
        Stream.<Expr>concat(
                keys.stream(),
                Exprs.symbols(AggregateCall.argumentsOf(calls)).stream()
                    .filter(symbol -> !keys.contains(symbol)))
            .toList();
    States states = new States(calls);
    Input input =
        input(
            new Side(grouped.input(), keys, Side.NO_TIME, entry),
            new Demand(!keys.isEmpty() || !states.isCommutative(), ALL));
    List<Symbol> results =
        Stream.concat(grouped.keys().keySet().stream(), calls.stream().map(AggregateCall::result))
            .toList();
    fields.row(0, results);
    Aggregator aggregator =
        states.aggregator(generator, new Fields().row(Feeder.ROW, entry)::resolve);
    return new BatchPlan.Grouping(
        input,
        keys.size(),
        aggregator,
        Fields.layout(results),
        () -> Descriptions.grouping(grouped, states));
  }

  private void window(Relation.Windowed window, FlowBuilder<Step> builder) {
    WindowShape shape = new WindowShape(window);
    WindowCode code = new WindowCode(generator, window);
    Keyed own = builder.keyed(window.partition(), window.order(), shape.entry());
    List<Input> unions =
        window.unions().stream().map(union -> input(shape.side(union), Demand.EVERYTHING)).toList();
    List<Movement> movements = code.movements();
    builder.addKeyed(
        window,
        shape.inputs(),
        shape.results(),
        slot ->
            new BatchPlan.WindowStep(
                slot,
                own,
                unions,
                code.frames(),
                movements,
                window.inputInFrames(),
                window.looksAhead() != null,
                code.known(),
                () ->
                    Descriptions.window(
                        window,
                        code.sharing(),
                        frame -> Descriptions.movement(movements.get(frame)))));
  }

  private void join(Relation.Join join, FlowBuilder<Step> builder) {
    JoinShape shape = new JoinShape(join);

    Keyed own = builder.keyed(shape.leftKey(), Side.NO_TIME, shape.probe());
    Input candidates = input(shape.side(), Demand.EVERYTHING);
    Matcher matcher =
        Matchers.of(
            shape,
            generator,
            new Fields().row(Matcher.CANDIDATE, shape.candidate()),
            Expr.Constant.TRUE,
            true);
    builder.addKeyed(
        join,
        shape.inputs(),
        shape.candidate(),
        slot ->
            new BatchPlan.JoinStep(slot, own, candidates, matcher, () -> Descriptions.join(join)));
  }
}
