package io.windrow.compiler.shape;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.core.type.ScalarType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes a join's condition apart: equalities that make the key, bounds on time, and the rest. */
public final class JoinShape {
  /** A comparison of the two sides, turned so that it reads "right operator left". */
  public record Comparison(Expr source, String operator, Expr right, Expr left) {}

  private static final Map<String, String> TURNED =
      Map.of("=", "=", "<", ">", "<=", ">=", ">", "<", ">=", "<=");

  private final Relation.Join join;
  private final @Nullable Expr time;
  private final List<Comparison> comparisons;
  private final List<Comparison> keys;
  private final List<Comparison> bounds;
  private final List<Expr> rest;

  public JoinShape(Relation.Join join) {
    this.join = join;
    Relation.SortKey order = join.order();
    time =
        order != null
                && !order.descending()
                && order.nullsFirst()
                && Exprs.isWholeNumber(order.value().type())
            ? Exprs.withoutWidening(order.value())
            : null;
    List<Expr> conjuncts = Exprs.conjuncts(join.condition());
    comparisons = conjuncts.stream().flatMap(conjunct -> comparison(conjunct).stream()).toList();
    bounds = comparisons.stream().filter(comparison -> comparison.right().equals(time)).toList();
    List<Comparison> equalities =
        comparisons.stream().filter(comparison -> comparison.operator().equals("=")).toList();
    // An equality with a constant or on the time is part of the key only when nothing else is.
    List<Comparison> proper =
        equalities.stream()
            .filter(key -> !bounds.contains(key) && !(key.left() instanceof Expr.Constant))
            .toList();
    keys = proper.isEmpty() ? equalities : proper;
    // Keys find NaN equal to itself, and SQL does not.
    List<Expr> settled =
        keys.stream()
            .filter(key -> !ScalarType.isFloating(key.right().type()))
            .map(Comparison::source)
            .toList();
    rest = conjuncts.stream().filter(conjunct -> !settled.contains(conjunct)).toList();
  }

  private Optional<Comparison> comparison(Expr conjunct) {
    if (!(conjunct instanceof Expr.Call call) || !TURNED.containsKey(call.function().name())) {
      return Optional.empty();
    }
    String operator = call.function().name();
    Expr first = Exprs.withoutWidening(call.children().get(0));
    Expr second = Exprs.withoutWidening(call.children().get(1));
    if (!Exprs.encodeAlike(first.type(), second.type())) {
      return Optional.empty();
    }
    if (isRight(first) && isLeft(second)) {
      return Optional.of(new Comparison(conjunct, operator, first, second));
    }
    return isRight(second) && isLeft(first)
        ? Optional.of(new Comparison(conjunct, requireNonNull(TURNED.get(operator)), second, first))
        : Optional.empty();
  }

  private boolean isRight(Expr expr) {
    Set<Symbol> symbols = Exprs.symbols(expr);
    return !symbols.isEmpty() && join.rightSymbols().containsAll(symbols);
  }

  private boolean isLeft(Expr expr) {
    return Collections.disjoint(join.rightSymbols(), Exprs.symbols(expr));
  }

  public boolean isOrderedByTime() {
    return time != null;
  }

  /** Whether its order takes more than the time to tell. */
  public boolean isRanked() {
    return join.orderBy().size() > (time == null ? 0 : 1);
  }

  /** Whether the condition is nothing but its key. */
  public boolean isOnlyKey() {
    return keys.size() == Exprs.conjuncts(join.condition()).size();
  }

  /** The right side with all that the results and the whole condition read of it. */
  public RowPath wholeSide() {
    return new RowPath(
        join.right(),
        Stream.concat(
                join.results().stream(),
                Exprs.symbols(join.condition()).stream().filter(join.rightSymbols()::contains))
            .toList());
  }

  /**
   * The conditions that compare a value of the right side with one of the left, or with a constant.
   */
  public List<Comparison> comparisons() {
    return comparisons;
  }

  /** The conditions that read both sides. */
  public List<Expr> links() {
    return Exprs.conjuncts(join.condition()).stream()
        .filter(conjunct -> !isLeft(conjunct) && !isRight(conjunct))
        .toList();
  }

  public List<Expr> leftKey() {
    return keys.stream().map(Comparison::left).toList();
  }

  /** The columns of the left row that travel to the key. */
  public List<Symbol> probe() {
    List<Expr> read = new ArrayList<>(rest);
    bounds.forEach(bound -> read.add(bound.left()));
    return Exprs.symbols(read).stream()
        .filter(symbol -> !join.rightSymbols().contains(symbol))
        .toList();
  }

  /** Everything that is read from the left row. */
  public List<Expr> inputs() {
    return Stream.<Expr>concat(leftKey().stream(), probe().stream()).toList();
  }

  /** The columns of a candidate: the join's results, then whatever else the matcher reads. */
  public List<Symbol> candidate() {
    List<Expr> read = new ArrayList<>(join.results());
    read.addAll(rest);
    if (isRanked()) {
      join.orderBy().forEach(key -> read.add(key.value()));
    }
    return Exprs.symbols(read).stream().filter(join.rightSymbols()::contains).toList();
  }

  public Side side() {
    return new Side(
        join.right(),
        keys.stream().map(Comparison::right).toList(),
        time == null ? Side.NO_TIME : time,
        candidate());
  }

  /**
   * A value of the left row that the time cannot be below, or above. It only narrows the search:
   * its comparison is still tested.
   */
  public @Nullable Expr bound(boolean upper) {
    return bounds.stream()
        .filter(bound -> !bound.operator().startsWith(upper ? ">" : "<"))
        .map(Comparison::left)
        .findFirst()
        .orElse(null);
  }

  public Relation.Join join() {
    return join;
  }

  /** The conditions that the key does not settle. */
  public List<Expr> rest() {
    return rest;
  }
}
