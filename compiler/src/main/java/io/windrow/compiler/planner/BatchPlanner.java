package io.windrow.compiler.planner;

import com.google.common.math.LongMath;
import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.codegen.Generator;
import io.windrow.compiler.shape.JoinShape;
import io.windrow.compiler.shape.RowPath;
import io.windrow.compiler.shape.Side;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.execution.code.Condition;
import io.windrow.execution.code.Feeder;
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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plans a query over whole tables. */
public final class BatchPlanner {
  private static final long ALL = Long.MAX_VALUE;

  /**
   * What the consumer of a relation needs of it: whether its order matters, how many rows, and by
   * which key if any.
   */
  private record Demand(boolean ordered, long rows, List<Expr> key) {
    static final Demand EVERYTHING = new Demand(true, ALL);

    Demand(boolean ordered, long rows) {
      this(ordered, rows, List.of());
    }
  }

  /** A flow under construction, with its source. */
  private record Draft(Source source, FlowBuilder<Step> builder) {
    Flow<Source, Step> flow() {
      return builder.build(source);
    }
  }

  private final Generator generator;
  private final @Nullable ZoneId indexZone;
  private final Set<String> warnings = new LinkedHashSet<>();

  /** {@code indexZone} is the query's time zone if it reads online tables, which have indexes. */
  public BatchPlanner(Generator generator, @Nullable ZoneId indexZone) {
    this.generator = generator;
    this.indexZone = indexZone;
  }

  public BatchPlan plan(BoundQuery query, List<Table> tables) {
    Pipeline root = pipeline(query.relation(), query.symbols(), Demand.EVERYTHING);
    return new BatchPlan(query.columns(), root, tables, List.copyOf(warnings), generator.counts());
  }

  /**
   * The rows of a table that meet a condition, as DELETE needs them. Its filter is the whole
   * condition.
   */
  public BatchPlan.TableScan scan(Relation.Scan scan, Expr condition) {
    List<Index> indexes = scan.table().indexes();
    Index fullest =
        indexes.stream()
            .filter(index -> index.ready() && index.ttl().keepsAll())
            .findFirst()
            .orElse(indexes.get(0));
    return scan(scan, fullest, Exprs.conjuncts(condition), new Demand(false, ALL));
  }

  private BatchPlan.TableScan scan(
      Relation.Scan scan, Index index, List<Expr> conditions, Demand demand) {
    if (indexZone == null) {
      return new BatchPlan.TableScan(scan.table(), index, Condition.ALWAYS, null, true, ALL);
    }
    return new BatchPlan.TableScan(
        scan.table(),
        index,
        generator.condition(Fields.of(scan).resolve(Exprs.and(conditions))),
        Lookups.find(scan.table(), conditions, indexZone),
        demand.ordered(),
        demand.rows());
  }

  private Pipeline pipeline(Relation relation, List<? extends Expr> outputs, Demand demand) {
    Draft draft = draft(new RowPath(relation, outputs), demand);
    return new Pipeline(draft.flow(), draft.builder().row(outputs));
  }

  private Input input(Side side, Demand demand) {
    Draft draft = draft(side.path(), new Demand(demand.ordered(), demand.rows(), side.key()));
    return new Input(draft.flow(), draft.builder().keyed(side.key(), side.time(), side.row()));
  }

  private Draft draft(RowPath path, Demand demand) {
    boolean keepsRows =
        path.conditions().size() == path.sourceConditions().size() && !path.hasWindow();
    Fields fields = new Fields();
    Source source =
        source(
            path,
            new Demand(
                demand.ordered() || path.hasWindow(),
                keepsRows ? demand.rows() : ALL,
                demand.key()),
            fields);
    FlowBuilder<Step> builder = new FlowBuilder<>(generator, fields);
    builder.addAll(
        path,
        step -> {
          if (step instanceof Relation.Windowed window) {
            window(window, builder);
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
      return scan(
          scan, indexFor(scan.table(), path, demand.key()), path.sourceConditions(), demand);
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
      Ranking ranking =
          new Ranking(
              generator.projection(input.builder().fields().resolve(keys)),
              sorted.keys().stream().map(Relation.SortKey::direction).toList());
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

  /**
   * A preview reads the index that a deployment of its first window or its join would, so both see
   * the same TTL.
   */
  private static Index indexFor(Table table, RowPath path, List<Expr> consumerKey) {
    List<Expr> key =
        path.steps().stream()
            .filter(Relation.Windowed.class::isInstance)
            .map(step -> ((Relation.Windowed) step).partition())
            .findFirst()
            .orElse(consumerKey);
    Set<String> texts =
        key.stream().map(part -> path.indexText(part).orElse("")).collect(Collectors.toSet());
    return table.indexes().stream()
        .filter(index -> index.ready() && Set.copyOf(index.keys()).equals(texts))
        .findFirst()
        .orElse(table.indexes().get(0));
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
    WindowShape shape = new WindowShape(generator, window);
    Keyed own = builder.keyed(window.partition(), window.order(), shape.entry());
    List<Input> unions =
        window.unions().stream().map(union -> input(shape.side(union), Demand.EVERYTHING)).toList();
    List<Movement> movements = shape.movements();
    builder.addKeyed(
        window,
        shape.inputs(),
        shape.results(),
        slot ->
            new BatchPlan.WindowStep(
                slot,
                own,
                unions,
                shape.frames(),
                movements,
                window.inputInFrames(),
                () ->
                    Descriptions.window(
                        window,
                        shape.sharing(),
                        frame -> Descriptions.movement(movements.get(frame)))));
  }

  private void join(Relation.Join join, FlowBuilder<Step> builder) {
    JoinShape shape = new JoinShape(join);
    JoinWarnings.seesFuture(join, shape).ifPresent(warnings::add);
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
