package io.windrow.compiler.bind;

import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Linear;
import io.windrow.compiler.bound.Relation;
import io.windrow.core.error.Position;
import io.windrow.core.type.ScalarType;
import io.windrow.execution.frame.Ahead;
import io.windrow.execution.frame.Frame;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a subquery for one outer row. Aggregates over them become a window of the outer
 * relation with these rows as its union: equalities make its key, bounds on a time its frame, and
 * other conditions filter its aggregates.
 *
 * @param symbols those of {@code relation}. Any other symbol is the outer row's
 * @param newest keeps only so many of the newest rows; null for all
 */
record TiedRows(
    Relation relation,
    Set<Symbol> symbols,
    List<Expr> conditions,
    @Nullable Newest newest,
    Position position) {
  /** A range without an end is one that ends this far ahead. No two times are so far apart. */
  private static final long FAR = 1L << 60;

  record Newest(Expr time, long count) {}

  /** The rows of a query that does not name the outer row. */
  static TiedRows of(BoundQuery query, Position position) {
    return new TiedRows(query.relation(), Set.copyOf(query.symbols()), List.of(), null, position);
  }

  TiedRows where(Expr condition) {
    return new TiedRows(
        relation,
        symbols,
        Stream.concat(conditions.stream(), Stream.of(condition)).toList(),
        newest,
        position);
  }

  Aggregates aggregates(QueryBinder queries) {
    return new Aggregates(this, queries);
  }

  /** Collects aggregates over the rows. */
  static final class Aggregates {
    private final TiedRows rows;
    private final Symbols symbols;
    private final Calls calls;
    private final Position position;

    /** The values of the window's symbols in the outer row, and in each of these rows. */
    private final Map<Symbol, Expr> outer = new LinkedHashMap<>();

    private final Map<Symbol, Expr> inner = new LinkedHashMap<>();

    private final List<Expr> partition = new ArrayList<>();
    private final List<Expr> ofRows = new ArrayList<>();
    private final List<Expr> ofAggregates = new ArrayList<>();
    private final Map<List<Object>, AggregateCall> aggregates = new LinkedHashMap<>();
    private Expr order = new Expr.Constant(0L, ScalarType.BIGINT);
    private Frame frame = Frame.all(false);
    private boolean endsInThePast;

    private Aggregates(TiedRows rows, QueryBinder queries) {
      this.rows = rows;
      symbols = queries.symbols();
      calls = new Calls(queries.environment());
      position = rows.position();
      List<Expr> rest = new ArrayList<>(rows.conditions());
      rest.removeIf(this::addKey);
      Optional<TimeRange> range = TimeRange.find(rest, rows.symbols());
      range.ifPresent(
          found -> {
            rest.removeAll(found.settled());
            bound(found);
          });
      Newest newest = rows.newest();
      if (newest == null) {
        ofAggregates.addAll(rest); // so that subqueries with other conditions can share the rows
        return;
      }
      if (!endsInThePast
          || !range.orElseThrow().inner().equals(Linear.bare(newest.time()))
          || !rows.symbols().containsAll(Exprs.symbols(rest))) {
        throw Errors.invalid(
            position,
            "the newest rows of a subquery are tied to the outer row by equal keys and by an upper bound on the time of their ORDER BY, and by nothing else");
      }
      ofRows.addAll(rest);
      frame =
          new Frame(
              frame.minAge(), frame.maxAge(), 0, Math.min(frame.limit(), newest.count()), false);
    }

    private Symbol pair(Expr ofInner, Expr ofOuter) {
      Symbol symbol = symbols.create(ExprText.of(Linear.bare(ofInner)), ofOuter);
      outer.put(symbol, ofOuter);
      inner.put(symbol, ofInner);
      return symbol;
    }

    private boolean addKey(Expr condition) {
      Optional<Comparison> key =
          Comparison.of(condition, rows.symbols()).filter(found -> found.operator().equals("="));
      key.ifPresent(
          found -> {
            partition.add(pair(found.inner(), found.outer()));
            ofRows.add(
                Exprs.isNotNull(
                    found.inner())); // a window has a NULL key, and an equality has none
          });
      return key.isPresent();
    }

    private void bound(TimeRange range) {
      Expr own = instant(range.outer());
      long maxAge = -range.first();
      endsInThePast = range.last() <= 0;
      if (range.first() > range.last()) {
        frame = new Frame(0, Frame.UNBOUNDED, 0, 0, false);
      } else if (endsInThePast) {
        frame = new Frame(-range.last(), maxAge, 0, Frame.UNBOUNDED, false);
      } else if (range.last() == Frame.UNBOUNDED && range.first() < 0) {
        // The end was hardly left out on purpose. It is served, and draws a warning.
        own = calls.scalar("+", position, own, new Expr.Constant(FAR, ScalarType.BIGINT));
        frame = new Frame(0, FAR + maxAge, 0, Frame.UNBOUNDED, false);
      } else {
        frame = Frame.of(new Ahead(true, range.first(), range.last()));
      }
      order = pair(instant(range.inner()), own);
    }

    private Expr instant(Expr time) {
      return time.type() == ScalarType.DATE
          ? calls.cast(time, ScalarType.TIMESTAMP, position)
          : time;
    }

    Symbol add(AggregateUse use) {
      if (!calls.isAggregate(use.name())
          || !Exprs.symbols(use.read()).stream()
              .allMatch(
                  symbol ->
                      aggregates.values().stream()
                          .noneMatch(call -> call.result().equals(symbol)))) {
        throw Errors.invalid(
            use.position(),
            "in a subquery that names the outer row, "
                + use.name()
                + " has to be an aggregate of its rows");
      }
      Expr filter =
          Conditions.logical(
              true, Stream.concat(ofAggregates.stream(), Stream.of(use.filter())).toList());
      AggregateUse inWindow =
          new AggregateUse(use.name(), use.arguments(), filter, use.position())
              .rewritten(this::inWindow);
      return aggregates
          .computeIfAbsent(
              use.identity(),
              unused -> calls.aggregate(inWindow, endsInThePast ? order : null, symbols))
          .result();
    }

    private @Nullable Expr inWindow(Expr part) {
      if (!(part instanceof Symbol symbol)) {
        return null;
      }
      if (!rows.symbols().contains(symbol)) {
        return new Expr.OfCurrentRow(symbol);
      }
      outer.put(symbol, new Expr.Constant(null, symbol.type()));
      return symbol;
    }

    Symbol add(String name, Expr... arguments) {
      return add(new AggregateUse(name, List.of(arguments), position));
    }

    Relation addTo(Relation input) {
      return new Relation.Windowed(
          new Relation.Project(input, outer),
          List.of(
              new Relation.Branch(
                  ofRows.isEmpty()
                      ? rows.relation()
                      : new Relation.Filter(rows.relation(), Exprs.and(ofRows)),
                  inner)),
          partition,
          order,
          List.of(),
          Relation.Windowed.Kind.SUBQUERY,
          Map.of(frame, List.copyOf(aggregates.values())),
          frame.ahead() == null ? null : "its subquery reads rows after the outer row's time",
          position);
    }
  }
}
