package io.windrow.compiler.serving;

import com.google.common.collect.Lists;
import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.serving.ServingPlan.AtKey;
import io.windrow.compiler.serving.ServingPlan.Gathered;
import io.windrow.compiler.serving.ServingPlan.Input;
import io.windrow.compiler.serving.ServingPlan.Route;
import io.windrow.compiler.serving.ServingPlan.SameRow;
import io.windrow.compiler.serving.ServingPlan.Step;
import io.windrow.compiler.shape.JoinShape;
import io.windrow.compiler.shape.RowPath;
import io.windrow.compiler.shape.Side;
import io.windrow.compiler.shape.WindowShape;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.Limits;
import io.windrow.core.error.Position;
import io.windrow.execution.plan.RequestPlan.Read;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Applies the rules to a logical plan, or says why it cannot be served. */
public final class ServingPlanner {
  private final IndexChoice indexes;
  private final Table requestTable;
  private final JoinBackOnId joinBackOnId = new JoinBackOnId();
  private final Set<Rule> rules = EnumSet.noneOf(Rule.class);
  private final List<AtKey> windowsOfRequest = new ArrayList<>();
  private int inputCount;

  private ServingPlanner(ZoneId zone, Table requestTable) {
    indexes = new IndexChoice(zone);
    this.requestTable = requestTable;
  }

  public static ServingPlan plan(BoundQuery query, Position position, ZoneId zone) {
    Relation relation = OneRowHasNoOrder.apply(query.relation());
    RowPath path = new RowPath(relation, query.symbols());
    Relation.Scan scan = Servable.scanOf(path, position);
    ServingPlanner planner = new ServingPlanner(zone, scan.table());
    planner.fires(Rule.ONE_ROW_HAS_NO_ORDER, query.relation() instanceof Relation.Whole);
    Route request = planner.route(path, scan, true);
    return new ServingPlan(
        request,
        planner.indexes.chosen(),
        planner.share(scan),
        Collections.unmodifiableSet(planner.rules));
  }

  private boolean fires(Rule rule, boolean holds) {
    if (holds) {
      rules.add(rule);
    }
    return holds;
  }

  /** {@code onRequest} says whether the path's row is the request row or a stored one. */
  private Route route(RowPath path, Relation.Scan scan, boolean onRequest) {
    List<Step> steps = new ArrayList<>();
    for (Relation.Derived step : path.keyedSteps()) {
      steps.add(
          step instanceof Relation.Join join
              ? join(new JoinShape(join), onRequest)
              : window((Relation.Windowed) step, onRequest));
    }
    return new Route(path, scan, List.copyOf(steps));
  }

  private Step window(Relation.Windowed window, boolean onRequest) {
    Servable.checkWindow(window);
    WindowShape shape = new WindowShape(window);
    // All inputs have to spell the key alike to meet in one entity. The last one decides.
    Deque<Input> inputs = new ArrayDeque<>();
    if (window.inputInFrames()) {
      inputs.add(input(shape.ownSide(), window.position(), false, null, !onRequest));
    }
    for (Relation.Branch union : Lists.reverse(window.unions())) {
      for (Side side : Lists.reverse(branches(shape.side(union)))) {
        inputs.addFirst(input(side, window.position(), false, inputs.peekLast(), true));
      }
    }
    Step step = lookUp(window, List.copyOf(inputs), () -> false);
    if (onRequest && step instanceof AtKey atKey) {
      windowsOfRequest.add(atKey);
    }
    return step;
  }

  private Map<Expr.Symbol, AtKey> share(Relation.Scan request) {
    ShareWindows sharing =
        new ShareWindows(
            request,
            windowsOfRequest.stream().map(step -> (Relation.Windowed) step.origin()).toList());
    Map<Expr.Symbol, AtKey> shared = new HashMap<>();
    for (AtKey step : windowsOfRequest) {
      Relation.Windowed own = (Relation.Windowed) step.origin();
      boolean shares = fires(Rule.SHARE_WINDOWS, sharing.holds(own));
      sharing
          .merged(own)
          .ifPresent(
              merged -> {
                Optional<Relation.Windowed> ended =
                    RequestRowEndsTheFrame.apply(merged, request, sharing);
                if (fires(Rule.REQUEST_ROW_ENDS_THE_FRAME, ended.isPresent()) || shares) {
                  shared.put(
                      own.firstResult(),
                      standIn(ended.orElse(merged), step.inputs(), ended.isEmpty()));
                }
              });
    }
    return shared;
  }

  /** A window that reads the indexes of one that it stands for. */
  private static AtKey standIn(Relation.Windowed window, List<Input> like, boolean mayHoldRequest) {
    WindowShape shape = new WindowShape(window);
    List<Input> inputs = new ArrayList<>();
    for (Input other : like) {
      Side side =
          inputs.size() < window.unions().size()
              ? shape.side(window.unions().get(inputs.size()))
              : shape.ownSide();
      RowPath path = side.path();
      inputs.add(
          new Input(
              side,
              path,
              (Relation.Scan) path.source(),
              other.read(),
              other.keyOrder(),
              mayHoldRequest && other.mayHoldRequest()));
    }
    return new AtKey(window, List.copyOf(inputs));
  }

  private Step join(JoinShape shape, boolean onRequest) {
    Relation.Join join = shape.join();
    if (onRequest
        && (fires(Rule.JOIN_BACK_ON_ID, !joinBackOnId.id(join).isEmpty())
            || fires(
                Rule.NEWEST_ROW_IS_THE_REQUEST,
                NewestRowIsTheRequest.holds(shape, joinBackOnId)))) {
      RowPath right = shape.wholeSide();
      return new SameRow(join, route(right, Servable.scanOf(right, join.position()), true));
    }
    if (shape.leftKey().isEmpty()) {
      throw Servable.refusal(
          join.position(),
          "its join has no equality between the two sides, so no index can find the rows");
    }
    boolean mayHoldRequest =
        !fires(Rule.REQUEST_ROW_IS_TOO_NEW, onRequest && RequestRowIsTooNew.holds(shape));
    List<Input> inputs =
        branches(shape.side()).stream()
            .map(
                side ->
                    input(side, join.position(), !shape.isOrderedByTime(), null, mayHoldRequest))
            .toList();
    return lookUp(join, inputs, () -> fires(Rule.NEWEST_FIRST, NewestFirst.holds(shape, inputs)));
  }

  private List<Side> branches(Side side) {
    List<Side> branches = SplitUnionAll.apply(side);
    fires(Rule.SPLIT_UNION_ALL, branches.size() > 1);
    return branches;
  }

  private Step lookUp(Relation.Derived step, List<Input> inputs, BooleanSupplier newestFirst) {
    return fires(Rule.RUN_AT_KEY, RunAtKey.holds(step, inputs))
        ? new AtKey(step, inputs)
        : new Gathered(
            step,
            inputs,
            inputs.stream().map(input -> route(input.path(), input.scan(), false)).toList(),
            newestFirst.getAsBoolean());
  }

  /** Chooses an index by those parts of the side's key and time that come from its first table. */
  private Input input(
      Side side, Position position, boolean anyTime, @Nullable Input like, boolean mayHoldRequest) {
    if (++inputCount > Limits.QUERY_RELATIONS) {
      throw Limits.exceeded("the number of look-ups in a deployment", Limits.QUERY_RELATIONS)
          .at(position);
    }
    RowPath path = side.path();
    Relation.Scan scan = Servable.scanOf(path, position);
    Servable.checkTimeless(side, path, position);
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
    return new Input(
        side, path, scan, read, order, mayHoldRequest && scan.table().id() == requestTable.id());
  }
}
