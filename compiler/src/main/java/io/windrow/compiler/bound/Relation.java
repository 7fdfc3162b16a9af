package io.windrow.compiler.bound;

import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.Position;
import io.windrow.execution.frame.Frame;
import io.windrow.execution.order.Ranking;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The logical plan, whose meaning is the backfill: rows in the order of the first table's, unless a
 * sort changes it.
 */
public sealed interface Relation {
  /** The relations that it reads. */
  default List<Relation> children() {
    return List.of();
  }

  /** A relation that handles each row of its input in turn. */
  sealed interface Derived extends Relation {
    Relation input();

    Derived over(Relation input);

    @Override
    default List<Relation> children() {
      return List.of(input());
    }
  }

  /** A relation that needs the whole of its input, and so cannot be computed for one request. */
  sealed interface Whole extends Relation {
    Position position();
  }

  record Scan(Table table, String knownAs, List<Symbol> columns) implements Relation {}

  /** What a SELECT without FROM reads. */
  record SingleRow() implements Relation {}

  record Filter(Relation input, Expr condition) implements Derived {
    @Override
    public Filter over(Relation changed) {
      return new Filter(changed, condition);
    }
  }

  /** Adds computed symbols. The map is ordered. */
  record Project(Relation input, Map<Symbol, Expr> assignments) implements Derived {
    @Override
    public Project over(Relation changed) {
      return new Project(changed, assignments);
    }
  }

  /**
   * Adds aggregates over frames that share their rows, key and order.
   *
   * @param unions the other relations in the frames, in the order in which tied rows come
   * @param order the time of a row; a constant when there is no ORDER BY
   * @param ties what orders rows of one time, before their arrival does
   * @param looksAhead what in it was written to read later rows, which no request can; otherwise
   *     null
   */
  record Windowed(
      Relation input,
      List<Branch> unions,
      List<Expr> partition,
      Expr order,
      List<SortKey> ties,
      Kind kind,
      Map<Frame, List<AggregateCall>> frames,
      @Nullable String looksAhead,
      Position position)
      implements Derived {
    /** Which rows are in its frames. */
    public enum Kind {
      INPUT_AND_UNIONS,
      /** INSTANCE_NOT_IN_WINDOW. */
      UNIONS,
      /** The same for a subquery that is tied to the input's row. It is the one union. */
      SUBQUERY
    }

    public boolean inputInFrames() {
      return kind == Kind.INPUT_AND_UNIONS;
    }

    @Override
    public Windowed over(Relation changed) {
      return new Windowed(
          changed, unions, partition, order, ties, kind, frames, looksAhead, position);
    }

    public Windowed withFrames(Map<Frame, List<AggregateCall>> changed) {
      return new Windowed(
          input, unions, partition, order, ties, kind, changed, looksAhead, position);
    }

    @Override
    public List<Relation> children() {
      return Stream.concat(Stream.of(input), unions.stream().map(Branch::relation)).toList();
    }

    public List<AggregateCall> calls() {
      return frames.values().stream().flatMap(List::stream).toList();
    }

    /** It tells the window from all others of the same row. */
    public Symbol firstResult() {
      return calls().get(0).result();
    }

    /** What is computed for each row of a frame: the arguments, and the order among ties. */
    public List<Expr> readOfRows() {
      return Stream.concat(
              AggregateCall.argumentsOf(calls()).stream(), ties.stream().map(SortKey::value))
          .toList();
    }
  }

  /**
   * A relation that stands in for another: it has a value for each of the other's symbols in use.
   */
  record Branch(Relation relation, Map<Symbol, Expr> values) {}

  /**
   * Adds the symbols of {@code right}, which are NULL for a row without a match.
   *
   * @param last whether only the last match is kept, by {@code orderBy} or else by arrival
   * @param rightSymbols the symbols of {@code right} that can be named outside it
   * @param results those of them that are used after the join
   * @param name as its author would call it
   * @param mayJoinBack whether it is written in a way that stands for one row with the same id
   */
  record Join(
      Relation input,
      Relation right,
      Set<Symbol> rightSymbols,
      List<Symbol> results,
      boolean last,
      List<SortKey> orderBy,
      Expr condition,
      String name,
      boolean mayJoinBack,
      Position position)
      implements Derived {
    @Override
    public Join over(Relation changed) {
      return new Join(
          changed,
          right,
          rightSymbols,
          results,
          last,
          orderBy,
          condition,
          name,
          mayJoinBack,
          position);
    }

    @Override
    public List<Relation> children() {
      return List.of(input, right);
    }

    public Join withResults(List<Symbol> changed) {
      return new Join(
          input,
          right,
          rightSymbols,
          changed,
          last,
          orderBy,
          condition,
          name,
          mayJoinBack,
          position);
    }

    /** The first item of its order. */
    public @Nullable SortKey order() {
      return orderBy.isEmpty() ? null : orderBy.get(0);
    }
  }

  /** One row per key, in the order of first appearance; with no keys, exactly one row. */
  record Grouped(
      Relation input, Map<Symbol, Expr> keys, List<AggregateCall> calls, Position position)
      implements Whole {
    @Override
    public List<Relation> children() {
      return List.of(input);
    }
  }

  /** A stable sort. */
  record Sorted(Relation input, List<SortKey> keys, Position position) implements Whole {
    @Override
    public List<Relation> children() {
      return List.of(input);
    }
  }

  record Limited(Relation input, long limit, long offset, Position position) implements Whole {
    @Override
    public List<Relation> children() {
      return List.of(input);
    }
  }

  /** The rows of each branch in turn. */
  record UnionAll(List<Branch> branches, Position position) implements Whole {
    @Override
    public List<Relation> children() {
      return branches.stream().map(Branch::relation).toList();
    }
  }

  record SortKey(Expr value, boolean descending, boolean nullsFirst) {
    public Ranking.Direction direction() {
      return new Ranking.Direction(descending, nullsFirst);
    }

    public SortKey of(Expr changed) {
      return new SortKey(changed, descending, nullsFirst);
    }
  }
}
