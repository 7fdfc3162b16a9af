package io.windrow.compiler.period;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.hazard.TimeBound;
import io.windrow.compiler.serving.SplitUnionAll;
import io.windrow.compiler.shape.JoinShape;
import io.windrow.compiler.shape.RowPath;
import io.windrow.compiler.shape.Side;
import io.windrow.compiler.shape.WindowShape;
import io.windrow.core.catalog.ColumnRange;
import io.windrow.core.catalog.Table;
import io.windrow.execution.frame.Ahead;
import io.windrow.execution.frame.Frame;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Works out which rows of each table some rows of a plan can depend on. It assumes nothing about
 * the data: without the other rows, these come out with the same bits. Whatever it cannot bound is
 * needed whole.
 */
final class Reach {
  /** By the id of each table that is read. Empty for all of it. */
  private final Map<Long, Optional<ColumnRange>> tables = new HashMap<>();

  Map<Long, ColumnRange> ranges() {
    return tables.entrySet().stream()
        .filter(table -> table.getValue().isPresent())
        .collect(
            Collectors.toUnmodifiableMap(
                Map.Entry::getKey, table -> table.getValue().orElseThrow()));
  }

  void all(Relation relation) {
    if (relation instanceof Relation.Scan scan) {
      tables.put(scan.table().id(), Optional.empty());
    }
    relation.children().forEach(this::all);
  }

  /** All that the steps of a path read besides its source. */
  void besides(RowPath path) {
    path.keyedSteps().forEach(step -> step.children().stream().skip(1).forEach(this::all));
  }

  /** The rows of a side whose time has one of these values. */
  void rows(Side whole, Interval times) {
    for (Side side : SplitUnionAll.apply(whole)) {
      RowPath path = side.path();
      Clock clock = Clock.of(path, side.time()).orElse(null);
      if (clock == null
          || times.equals(Interval.ALL)
          || !(path.source() instanceof Relation.Scan scan)) {
        besides(path);
        all(path.source());
      } else {
        add(
            scan.table(),
            clock.column().name(),
            new Walk(path, clock.column(), clock.column(times), side.read()).down());
      }
    }
  }

  private void add(Table table, String column, Interval values) {
    // Any row can replace one in the range.
    Optional<ColumnRange> range =
        values.equals(Interval.ALL) || table.hasPrimaryKey()
            ? Optional.empty()
            : Optional.of(new ColumnRange(column, values.least(), values.most()));
    tables.merge(
        table.id(),
        range,
        (one, other) ->
            one.isEmpty() || other.isEmpty() || !one.get().column().equals(column)
                ? Optional.empty()
                : Optional.of(
                    new ColumnRange(
                        column,
                        Math.min(one.get().least(), values.least()),
                        Math.max(one.get().most(), values.most()))));
  }

  /**
   * Goes down one path. Rows are told by their value in one column of its source, which no step can
   * change.
   */
  private final class Walk {
    private final RowPath path;
    private final Symbol column;

    /**
     * For each symbol, the rows in which it has to be right. Windows that do not read each other
     * thus do not add up.
     */
    private final Map<Symbol, Interval> needs = new HashMap<>();

    /** The rows that have to be there, and no others of their times. */
    private Interval rows;

    Walk(RowPath path, Symbol column, Interval rows, List<? extends Expr> wanted) {
      this.path = path;
      this.column = column;
      this.rows = rows;
      need(wanted, rows);
    }

    Interval down() {
      List<Relation.Derived> steps = path.steps();
      for (int i = steps.size() - 1; i >= 0; i--) {
        if (steps.get(i) instanceof Relation.Project project) {
          project
              .assignments()
              .forEach((symbol, value) -> need(List.of(value), needed(List.of(symbol))));
        } else if (steps.get(i) instanceof Relation.Filter filter) {
          need(List.of(filter.condition()), rows);
        } else if (steps.get(i) instanceof Relation.Windowed window) {
          window(window);
        } else {
          join((Relation.Join) steps.get(i));
        }
      }
      return rows;
    }

    private void need(List<? extends Expr> values, Interval where) {
      Exprs.symbols(values).forEach(symbol -> needs.merge(symbol, where, Interval::hull));
    }

    private Interval needed(List<Symbol> symbols) {
      return symbols.stream()
          .map(symbol -> needs.getOrDefault(symbol, rows))
          .reduce(Interval::hull)
          .orElse(rows);
    }

    private Optional<Clock> clock(Expr value) {
      return Clock.of(path, value).filter(clock -> clock.column().equals(column));
    }

    private Interval values(Expr value, Interval where) {
      return clock(value).map(clock -> clock.values(where)).orElse(Interval.ALL);
    }

    private void window(Relation.Windowed window) {
      WindowShape shape = new WindowShape(window);
      Interval current = needed(shape.results());
      Interval orders = values(window.order(), current);
      Interval frames =
          window.frames().keySet().stream()
              .map(frame -> reach(frame, orders))
              .reduce(orders, Interval::hull);
      window.unions().forEach(union -> rows(shape.side(union), frames));
      Interval read =
          window.inputInFrames()
              ? clock(window.order())
                  .map(clock -> clock.column(frames).hull(current))
                  .orElse(Interval.ALL)
              : current;
      need(shape.inputs(), read);
      rows = rows.hull(read);
    }

    /** A frame of rows reaches as far as its key's rows are sparse, which is not known. */
    private static Interval reach(Frame frame, Interval orders) {
      Ahead ahead = frame.ahead();
      if (ahead == null) {
        return frame.depth() == 0 ? orders : orders.shifted(-frame.maxAge(), 0);
      }
      return ahead.byTime()
          ? orders.shifted(Math.min(0, ahead.first()), Math.max(0, ahead.last()))
          : orders.shifted(
              ahead.first() < 0 ? Long.MIN_VALUE : 0, ahead.last() > 0 ? Long.MAX_VALUE : 0);
    }

    private void join(Relation.Join join) {
      Interval left = join.last() ? needed(join.results()) : rows;
      need(List.of(join.condition()), left);
      List<TimeBound> bounds =
          TimeBound.of(Exprs.conjuncts(join.condition()), join.rightSymbols()).stream()
              .filter(bound -> clock(bound.left()).isPresent())
              .toList();
      Expr time = bounds.isEmpty() ? Side.NO_TIME : bounds.get(0).right();
      Interval times = Interval.ALL;
      for (TimeBound bound : bounds) {
        if (bound.right().equals(time)) {
          // A bound in calendar days is off where clocks change.
          Interval near =
              values(bound.left(), left)
                  .shifted(bound.gap(), bound.gap())
                  .shifted(-Clock.DAY, Clock.DAY);
          times =
              times.within(
                  bound.upper()
                      ? new Interval(Long.MIN_VALUE, near.most())
                      : new Interval(near.least(), Long.MAX_VALUE));
        }
      }
      rows(new Side(join.right(), List.of(), time, new JoinShape(join).side().read()), times);
    }
  }
}
