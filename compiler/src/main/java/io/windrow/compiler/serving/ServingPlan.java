package io.windrow.compiler.serving;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.shape.RowPath;
import io.windrow.compiler.shape.Side;
import io.windrow.execution.plan.RequestPlan.Read;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The logical plan as it is served. Its meaning: the rows that a backfill would give for the
 * request row, if that row arrived after all stored rows. It holds no code.
 *
 * @param reads the indexes that it reads, some of which may have to be built
 * @param shared by their first results, the windows of the request row that another one stands for
 * @param rules those that fired
 */
public record ServingPlan(
    Route request, List<Read> reads, Map<Expr.Symbol, AtKey> shared, Set<Rule> rules) {
  /**
   * The path of one table's rows, with a step for each of its windows and joins, in their order.
   */
  public record Route(RowPath path, Relation.Scan scan, List<Step> steps) {}

  /** The columns of the request row that are read: for the row itself, or as one among others. */
  public Set<String> readColumns() {
    Set<String> names = new HashSet<>();
    collect(request, true, names);
    return Set.copyOf(names);
  }

  private void collect(Route route, boolean onRequest, Set<String> names) {
    if (onRequest) {
      collect(route.path(), route.scan(), names);
    }
    for (Step step : route.steps()) {
      if (step instanceof SameRow same) {
        collect(same.right(), true, names);
      } else if (!endsBeforeRequest((Lookup) step)) {
        ((Lookup) step)
            .inputs().stream()
                .filter(Input::mayHoldRequest)
                .forEach(input -> collect(input.path(), input.scan(), names));
      }
      if (step instanceof Gathered gathered) {
        gathered.routes().forEach(inner -> collect(inner, false, names));
      }
    }
  }

  /**
   * Whether {@link RequestRowEndsTheFrame} has found the request row too new for all its frames.
   */
  private boolean endsBeforeRequest(Lookup step) {
    return step.origin() instanceof Relation.Windowed window
        && window.frames().keySet().stream().allMatch(frame -> frame.minAge() > 0)
        && Optional.ofNullable(shared.get(window.firstResult()))
            .filter(standIn -> standIn.inputs().stream().noneMatch(Input::mayHoldRequest))
            .isPresent();
  }

  private static void collect(RowPath path, Relation.Scan scan, Set<String> names) {
    scan.columns().stream().filter(path::isUsed).forEach(column -> names.add(column.name()));
  }

  public sealed interface Step {}

  /** A join whose match is the request row itself, so its right side is computed for that row. */
  public record SameRow(Relation.Join join, Route right) implements Step {}

  /** A window or a join that reads other rows. */
  public sealed interface Lookup extends Step {
    Relation.Derived origin();

    /** For a window, in the order in which tied rows come. */
    List<Input> inputs();
  }

  /** It runs where the key's rows are. */
  public record AtKey(Relation.Derived origin, List<Input> inputs) implements Lookup {}

  /**
   * Its rows are fetched, and each takes the route of its input.
   *
   * @param newestFirst whether the first match in the reverse order of each index is the join's
   */
  public record Gathered(
      Relation.Derived origin, List<Input> inputs, List<Route> routes, boolean newestFirst)
      implements Lookup {}

  /**
   * A side that is read through an index.
   *
   * @param keyOrder picks the index's keys from the side's
   * @param mayHoldRequest whether the request row can be one of its rows
   */
  public record Input(
      Side side,
      RowPath path,
      Relation.Scan scan,
      Read read,
      List<Integer> keyOrder,
      boolean mayHoldRequest) {
    public List<Expr> inIndexOrder(List<Expr> key) {
      return keyOrder.stream().map(key::get).toList();
    }

    /** Whether each stored row of the index's key gives a row of the side's whole key. */
    public boolean isExact() {
      return keyOrder.size() == side.key().size() && path.conditions().isEmpty();
    }

    /**
     * Whether the index is in the order of the side's time, or in that of arrival if the side has
     * none.
     */
    public boolean isInOrder() {
      return side.time().equals(Side.NO_TIME)
          ? read.index().time() == null
          : path.trace(side.time()).isPresent();
    }
  }
}
