package io.windrow.compiler.planner;

import java.util.LinkedHashSet;
import java.util.Set;
import io.windrow.core.catalog.Table;
import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.frame.Aggregator;
import io.windrow.compiler.plan.BatchPlan;
import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.plan.ClassCounts;
import io.windrow.compiler.code.Condition;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.code.Feeder;
import io.windrow.compiler.plan.Flow;
import io.windrow.compiler.codegen.Generator;
import io.windrow.compiler.plan.Keyed;
import java.util.List;
import io.windrow.compiler.join.Matcher;
import org.jspecify.annotations.Nullable;
import io.windrow.compiler.order.Ranking;
import io.windrow.compiler.bound.Relation;
import java.util.stream.Stream;
import java.time.ZoneId;
import com.google.common.math.LongMath;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.plan.BatchPlan.Input;
import io.windrow.compiler.plan.BatchPlan.Pipeline;
import io.windrow.compiler.plan.BatchPlan.Source;
import io.windrow.compiler.plan.BatchPlan.Step;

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
  private final Set<String> warnings = new LinkedHashSet<>();

  /** {@code indexZone} is the query's time zone if it reads online tables, which have indexes. */
  public BatchPlanner(Generator generator, @Nullable ZoneId indexZone) {
    this.generator = generator;
    this.indexZone = indexZone;
  }

  public BatchPlan plan(BoundQuery query, List<Table> tables) {
    Pipeline root = pipeline(query.relation(), query.symbols(), Demand.EVERYTHING);
    return new BatchPlan(query.columns(), root, tables, List.copyOf(warnings), new ClassCounts(generator.generated(), generator.reused()));
  }

  /** The rows of a table that meet a condition, as DELETE needs them. Its filter is the whole condition. */
  public BatchPlan.TableScan scan(Relation.Scan scan, Expr condition) {
    return scan(scan, Exprs.conjuncts(condition), new Demand(false, ALL));
  }

  private BatchPlan.TableScan scan(Relation.Scan scan, List<Expr> conditions, Demand demand) {
    if (indexZone == null) {
      return new BatchPlan.TableScan(scan.table(), Condition.ALWAYS, null, true, ALL);
    }
    return new BatchPlan.TableScan(
        scan.table(), generator.condition(Fields.of(scan).resolve(Exprs.and(conditions))),
        Lookups.find(scan.table(), conditions, indexZone), demand.ordered(), demand.rows());
  }

  private Pipeline pipeline(Relation relation, List<? extends Expr> outputs, Demand demand) {
    Draft draft = draft(new Spine(relation, outputs), demand);
    return new Pipeline(draft.flow(), draft.builder().row(outputs));
  }

  private Input input(Side side, Demand demand) {
    Draft draft = draft(side.spine(), demand);
    return new Input(draft.flow(), draft.builder().keyed(side.key(), side.time(), side.row()));
  }

  private Draft draft(Spine spine, Demand demand) {
    boolean keepsRows = spine.conditions().size() == spine.sourceConditions().size() && !spine.hasWindow();
    Fields fields = new Fields();
    Source source = source(spine, new Demand(demand.ordered() || spine.hasWindow(), keepsRows ? demand.rows() : ALL), fields);
    FlowBuilder<Step> builder = new FlowBuilder<>(generator, fields);
    builder.addAll(spine, step -> {
      if (step instanceof Relation.Windowed window) {
        window(window, builder);
      } else {
        join((Relation.Join) step, builder);
      }
    });
    return new Draft(source, builder);
  }

  /** Plans the source, and enters the columns of its row in {@code fields}. */
  private Source source(Spine spine, Demand demand, Fields fields) {
    Relation relation = spine.source();
    if (relation instanceof Relation.Scan scan) {
      fields.row(0, scan.columns(), scan.table().layout());
      return scan(scan, spine.sourceConditions(), demand);
    }
    if (relation instanceof Relation.Grouped grouped) {
      return grouping(grouped, spine, fields);
    }
    List<Symbol> used = spine.sourceSymbols();
    fields.row(0, used);
    if (relation instanceof Relation.Sorted sorted) {
      List<Expr> keys = sorted.keys().stream().map(Relation.SortKey::value).toList();
      Draft input = draft(new Spine(sorted.input(), Stream.concat(used.stream(), keys.stream()).toList()), Demand.EVERYTHING);
      Ranking ranking = new Ranking(generator.projection(input.builder().fields().resolve(keys)), sorted.keys());
      return new BatchPlan.Sort(new Pipeline(input.flow(), input.builder().row(used)), ranking, spine.conditions().isEmpty() ? demand.rows() : ALL);
    }
    if (relation instanceof Relation.Limited limited) {
      Demand some = new Demand(true, LongMath.saturatedAdd(limited.limit(), limited.offset()));
      return new BatchPlan.Limit(pipeline(limited.input(), used, some), limited.limit(), limited.offset());
    }
    if (relation instanceof Relation.UnionAll union) {
      Demand each = new Demand(demand.ordered(), ALL);
      return new BatchPlan.Concatenation(
          union.branches().stream().map(branch -> pipeline(branch.relation(), Exprs.substitute(used, branch.values()), each)).toList());
    }
    return new BatchPlan.SingleRow();
  }

  private Source grouping(Relation.Grouped grouped, Spine spine, Fields fields) {
    List<AggregateCall> calls = grouped.calls().stream().filter(call -> spine.isUsed(call.result())).toList();
    List<Expr> keys = List.copyOf(grouped.keys().values());
    List<Expr> entry = Stream.<Expr>concat(keys.stream(), Exprs.symbols(AggregateCall.argumentsOf(calls)).stream().filter(symbol -> !keys.contains(symbol))).toList();
    States states = new States(calls);
    Input input = input(new Side(grouped.input(), keys, Side.NO_TIME, entry), new Demand(!keys.isEmpty() || !states.isCommutative(), ALL));
    List<Symbol> results = Stream.concat(grouped.keys().keySet().stream(), calls.stream().map(AggregateCall::result)).toList();
    fields.row(0, results);
    Aggregator aggregator = states.aggregator(generator, new Fields().row(Feeder.ROW, entry)::resolve);
    return new BatchPlan.Grouping(input, keys.size(), aggregator, Fields.layout(results), grouped, states.sharing());
  }

  private void window(Relation.Windowed window, FlowBuilder<Step> builder) {
    WindowShape shape = new WindowShape(generator, window);
    Keyed own = builder.keyed(window.partition(), window.order(), shape.entry());
    List<Input> unions = window.unions().stream().map(union -> input(shape.side(union), Demand.EVERYTHING)).toList();
    builder.addKeyed(window, shape.inputs(), shape.results(),
        slot -> new BatchPlan.WindowStep(slot, own, unions, shape.frames(), shape.movements(), window, shape.sharing()));
  }

  private void join(Relation.Join join, FlowBuilder<Step> builder) {
    JoinShape shape = new JoinShape(join);
    JoinWarnings.seesFuture(join, shape).ifPresent(warnings::add);
    Keyed own = builder.keyed(shape.leftKey(), Side.NO_TIME, shape.probe());
    Input candidates = input(shape.side(), Demand.EVERYTHING);
    Matcher matcher = shape.matcher(generator, new Fields().row(Matcher.CANDIDATE, shape.candidate()), Expr.TRUE, true);
    builder.addKeyed(join, shape.inputs(), shape.candidate(), slot -> new BatchPlan.JoinStep(slot, own, candidates, matcher, join));
  }
}
