package io.windrow.compiler.hazard;

import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.serving.JoinBackOnId;
import io.windrow.compiler.serving.ServingPlan;
import io.windrow.compiler.serving.SplitUnionAll;
import io.windrow.compiler.shape.JoinShape;
import io.windrow.compiler.shape.RowPath;
import io.windrow.compiler.shape.Side;
import io.windrow.compiler.shape.WindowShape;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.Limits;
import io.windrow.core.error.Position;
import io.windrow.core.type.ScalarType;
import io.windrow.execution.frame.Frame;
import io.windrow.execution.plan.RequestPlan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Walks the logical plan from the request row outwards, and works out for each window and join when
 * the rows that it reads can have happened. They must all have arrived by the time of the request,
 * in an order that the files cannot change, and not have expired.
 *
 * <p>On a tie in time, rows of other tables arrive before the request, as in a window.
 */
public final class Analyzer {
  private final EventTimes eventTimes;
  private final Retention retention;
  private final JoinBackOnId joinBackOnId = new JoinBackOnId();
  private final Set<Hazard> hazards = new LinkedHashSet<>();
  private final Set<List<Object>> ids = new HashSet<>();
  private final Set<RequestPlan.Read> lastArrivals = new LinkedHashSet<>();
  private long requestTableId;
  private int walks;

  private Analyzer(BoundQuery query, @Nullable ServingPlan serving) {
    eventTimes = new EventTimes(query.relation());
    retention = new Retention(serving);
  }

  /**
   * {@code serving} is null for a query that cannot be served. Its backfill can still see the
   * future.
   */
  public static Analysis analyze(
      BoundQuery query,
      List<Table> tables,
      Optional<Position> readsClock,
      @Nullable ServingPlan serving) {
    Analyzer analyzer = new Analyzer(query, serving);
    readsClock.map(Wording::now).ifPresent(analyzer.hazards::add);
    analyzer.top(query.relation(), query.symbols());
    Map<Long, String> times = new HashMap<>();
    tables.forEach(
        table ->
            analyzer
                .eventTimes
                .of(table)
                .ifPresent(
                    time ->
                        times.put(
                            table.id(),
                            time.isDay() ? "timestamp(" + time.text() + ")" : time.text())));
    return new Analysis(
        List.copyOf(analyzer.hazards), Map.copyOf(times), List.copyOf(analyzer.lastArrivals));
  }

  /** A grouping makes a report and no training data, so nothing below it counts. */
  private void top(Relation relation, List<? extends Expr> wanted) {
    RowPath path = new RowPath(relation, wanted);
    if (path.source() instanceof Relation.Scan scan) {
      requestTableId = scan.table().id();
      walk(rowsOf(path, scan).at(Span.NOW), true);
    } else if (path.source() instanceof Relation.UnionAll union) {
      union
          .branches()
          .forEach(branch -> top(branch.relation(), List.copyOf(branch.values().values())));
    } else if (path.source() instanceof Relation.Limited limited) {
      hazards.add(Wording.limit(limited));
      top(limited.input(), path.sourceSymbols());
    } else if (path.source() instanceof Relation.Sorted sorted) {
      top(sorted.input(), path.sourceSymbols());
    }
  }

  private RowTimes rowsOf(RowPath path, Relation.Scan scan) {
    return new RowTimes(path, scan.table(), eventTimes.of(scan.table()).orElse(null), Span.UNKNOWN);
  }

  /** The branches of a relation that come row by row from a table. Any other reads all of time. */
  private List<RowTimes> branches(
      Relation relation, List<Expr> read, Position position, String step) {
    List<RowTimes> branches = new ArrayList<>();
    for (Side side : SplitUnionAll.apply(new Side(relation, List.of(), Side.NO_TIME, read))) {
      RowPath path = side.path();
      if (path.source() instanceof Relation.Scan scan) {
        branches.add(rowsOf(path, scan));
      } else if (changes(path.source())) {
        hazards.add(Wording.wholeTable(position, step));
      }
    }
    return branches;
  }

  private boolean changes(Relation relation) {
    return relation instanceof Relation.Scan scan
        ? !isConstant(scan.table())
        : relation.children().stream().anyMatch(this::changes);
  }

  private boolean isConstant(Table table) {
    return table.id() != requestTableId && eventTimes.of(table).isEmpty();
  }

  private void walk(RowTimes rows, boolean onRequest) {
    // Windows over windows repeat their inputs. A plan with more of them is refused.
    if (++walks > 2 * Limits.QUERY_RELATIONS) {
      return;
    }
    List<Relation.Derived> steps = rows.path().steps();
    for (int i = 0; i < steps.size(); i++) {
      if (steps.get(i) instanceof Relation.Project project) {
        project.assignments().forEach((symbol, value) -> rows.define(symbol, rows.span(value)));
      } else if (steps.get(i) instanceof Relation.Windowed window) {
        window(window, rows, onRequest);
      } else if (steps.get(i) instanceof Relation.Join join) {
        join(
            new JoinShape(join),
            RowPath.conditionsBeforeWindows(steps.subList(i + 1, steps.size())),
            rows,
            onRequest);
      }
    }
  }

  private void window(Relation.Windowed window, RowTimes current, boolean onRequest) {
    if (window.looksAhead() != null) {
      return; // it reads the future on purpose, and is never served
    }
    WindowShape shape = new WindowShape(window);
    for (Relation.Branch union : window.unions()) {
      Side side = shape.side(union);
      for (RowTimes rows :
          branches(side.relation(), side.read(), window.position(), Wording.others(window))) {
        frames(window, current, rows, side.time(), false, onRequest);
      }
    }
    if (window.inputInFrames()) {
      RowPath own = shape.ownSide().path();
      if (own.source() instanceof Relation.Scan scan) {
        frames(window, current, rowsOf(own, scan), window.order(), true, onRequest);
      }
    }
  }

  /** Judges one input of a window, whose rows have this order value. */
  private void frames(
      Relation.Windowed window,
      RowTimes current,
      RowTimes rows,
      Expr time,
      boolean isOwn,
      boolean onRequest) {
    Expr order = window.order();
    RowTimes.Clock clock = rows.clock(time).orElse(null);
    boolean unordered = order instanceof Expr.Constant;
    boolean inEventOrder = isConstant(rows.table()) || rows.isInEventOrder(time);
    Span all = null;
    Optional<Hazard> hazard = Optional.empty();
    for (Frame frame : window.frames().keySet()) {
      if (frame.depth() == 0) {
        continue;
      }
      Span span =
          clock == null
              ? Span.UNKNOWN
              : new Span(
                  current.oldest(order, -frame.maxAge(), clock),
                  current.newest(order, -frame.minAge(), clock));
      // A row's own earlier rows arrived before it, if the order is that of time.
      if (!isOwn && !isConstant(rows.table()) && !hasArrived(span, rows)) {
        hazard =
            Optional.of(
                span.newest() > 0
                    ? Wording.union(window, current, rows)
                    : Wording.ties(
                        window.position(),
                        Wording.others(window),
                        rows,
                        window.kind() == Relation.Windowed.Kind.SUBQUERY
                            ? "compare the times with <"
                            : "add EXCLUDE CURRENT_TIME"));
      }
      boolean endsNow =
          onRequest
              && clock != null
              && frame.minAge() == 0
              && current.span(order).shifted(-clock.offset()).oldest()
                  >= (clock.isDay() ? -Span.DAY : 0);
      retention
          .check(
              window.position(),
              rows,
              new Retention.Need(
                  span.oldest(),
                  (endsNow || (onRequest && unordered)) && window.ties().isEmpty()
                      ? frame.depth()
                      : Frame.UNBOUNDED),
              (window.kind() == Relation.Windowed.Kind.SUBQUERY ? "a subquery (" : "a window (")
                  + frame
                  + ")")
          .ifPresent(hazards::add);
      all = all == null ? span : all.orElsewhere(span);
    }
    if (all != null && knows(current, rows)) {
      if (!onRequest) {
        hazards.add(
            Wording.asOf(
                window.position(), isOwn ? "this window" : Wording.others(window), rows.table()));
      }
      walk(rows.at(asIfMended(all, rows)), false);
    } else if (all != null) {
      // The binder has warned of a window without ORDER BY.
      hazard
          .or(
              () ->
                  inEventOrder || unordered
                      ? Optional.empty()
                      : Optional.of(Wording.windowOrder(window, rows)))
          .ifPresent(hazards::add);
      walk(
          rows.at(
              isOwn ? new Span(all.oldest(), current.happened().newest()) : asIfMended(all, rows)),
          false);
    }
  }

  /**
   * {@code filters} bound a LEFT JOIN as its own condition does, since they drop its other matches.
   */
  private void join(JoinShape shape, List<Expr> filters, RowTimes left, boolean onRequest) {
    Relation.Join join = shape.join();
    List<Expr> conditions = new ArrayList<>(Exprs.conjuncts(join.condition()));
    conditions.addAll(join.last() ? List.of() : filters);
    List<TimeBound> bounds = TimeBound.of(conditions, join.rightSymbols());
    List<Expr> read = new ArrayList<>(shape.side().read());
    bounds.forEach(bound -> read.add(bound.right()));
    List<String> id = joinBackOnId.id(join);
    Map<Expr.Symbol, Span> results = new HashMap<>();
    for (RowTimes branch :
        branches(join.right(), read, join.position(), "the " + Wording.name(join))) {
      Span span = id.isEmpty() ? matches(shape, bounds, left, branch, onRequest) : left.happened();
      if (!id.isEmpty()
          && !isPrimaryKey(id, branch.table())
          && ids.add(List.of(branch.table().id(), id))) {
        hazards.add(Wording.uniqueId(join.position(), branch.table(), id));
      }
      RowTimes right = branch.at(span);
      walk(right, onRequest && retention.isSameRow(join));
      join.results()
          .forEach(result -> results.merge(result, right.span(result), Span::orElsewhere));
    }
    results.forEach(left::define);
  }

  /** Judges the candidates of a join in one table, and gives when they can have happened. */
  private Span matches(
      JoinShape shape, List<TimeBound> bounds, RowTimes left, RowTimes right, boolean onRequest) {
    Relation.Join join = shape.join();
    Span span = Span.UNKNOWN;

    for (TimeBound bound : bounds) {
      RowTimes.Clock clock = right.clock(bound.right()).orElse(null);
      if (clock != null) {
        span =
            span.within(
                bound.upper()
                    ? new Span(-Span.FAR, left.newest(bound.left(), bound.gap(), clock))
                    : new Span(left.oldest(bound.left(), bound.gap(), clock), Span.FAR));
      }
    }
    boolean takesNewest =
        onRequest
            && join.last()
            && !shape.isRanked()
            && shape.rest().stream()
                .allMatch(condition -> letsNewestThrough(condition, join, left, right));
    retention
        .check(
            join.position(),
            right,
            new Retention.Need(span.oldest(), takesNewest ? 1 : Frame.UNBOUNDED),
            "the " + Wording.name(join))
        .ifPresent(hazards::add);
    if (knows(left, right)) {
      if (!onRequest) {
        hazards.add(Wording.asOf(join.position(), "the " + Wording.name(join), right.table()));
      } else if (span.oldest() >= 0 && span.newest() > 0) {
        hazards.add(Wording.onlyLater(join, right.table()));
      }
      return asIfMended(span, right);
    }
    if (isConstant(right.table())) {
      if (join.last() && join.order() == null && shape.isOnlyKey()) {
        retention
            .input(join.position(), right)
            .filter(ServingPlan.Input::isExact)
            .ifPresent(input -> lastArrivals.add(input.read()));
      }
      return Span.UNKNOWN;
    }
    if (span.newest() > 0) {
      hazards.add(
          Wording.join(
              join,
              left,
              right,
              bounds.stream().anyMatch(bound -> bound.upper() && isTimeOrDay(bound, right))));
    } else if (!hasArrived(span, right)) {
      hazards.add(
          Wording.ties(
              join.position(), "the " + Wording.name(join), right, "compare the times with <"));
    } else if (dependsOnArrival(shape, right, onRequest)) {
      hazards.add(Wording.joinOrder(join, right));
    }
    return asIfMended(span, right);
  }

  private static boolean isTimeOrDay(TimeBound bound, RowTimes right) {
    return right.clock(bound.right()).isPresent()
        || bound.right().type() == ScalarType.DATE
        || bound.right().type() == ScalarType.TIMESTAMP;
  }

  /** Whether the condition rules out no row of the key for being too new, if it has arrived. */
  private static boolean letsNewestThrough(
      Expr condition, Relation.Join join, RowTimes left, RowTimes right) {
    List<TimeBound> bounds = TimeBound.of(List.of(condition), join.rightSymbols());
    return !bounds.isEmpty()
        && bounds.stream()
            .allMatch(
                bound ->
                    right
                        .clock(bound.right())
                        .filter(
                            clock ->
                                bound.upper()
                                    ? left.oldest(bound.left(), bound.gap(), clock) >= 0
                                    : join.order() != null
                                        && right.clock(join.order().value()).isPresent())
                        .isPresent());
  }

  /** Whether arrival decides among candidates that happened at different times. */
  private static boolean dependsOnArrival(JoinShape shape, RowTimes right, boolean onRequest) {
    Relation.Join join = shape.join();

    List<Expr> settled =
        new ArrayList<>(
            shape.comparisons().stream()
                .filter(comparison -> comparison.operator().equals("="))
                .map(JoinShape.Comparison::right)
                .toList());
    join.orderBy().forEach(key -> settled.add(Exprs.withoutWidening(key.value())));
    return (join.last() || !onRequest)
        && settled.stream().noneMatch(right::isInEventOrder)
        && !settled.containsAll(join.results());
  }

  /**
   * Whether known_at tells which of the rows had arrived, and in which order. The asking row needs
   * a moment for that.
   */
  private static boolean knows(RowTimes asking, RowTimes rows) {
    return rows.table().hasKnownAt() && asking.eventTime() != null;
  }

  private static boolean isPrimaryKey(List<String> id, Table table) {
    return table.hasPrimaryKey()
        && id.containsAll(table.primaryKeyNames().stream().map(SqlText::name).toList());
  }

  private boolean hasArrived(Span span, RowTimes rows) {
    return span.newest() <= newestArrived(rows);
  }

  private long newestArrived(RowTimes rows) {
    return rows.table().id() == requestTableId ? -1 : 0;
  }

  /** One mistake draws one warning, and none for the steps behind it. */
  private Span asIfMended(Span span, RowTimes rows) {
    return isConstant(rows.table())
        ? Span.UNKNOWN
        : span.within(new Span(-Span.FAR, newestArrived(rows)));
  }
}
