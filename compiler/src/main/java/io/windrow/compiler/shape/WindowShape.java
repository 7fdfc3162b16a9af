package io.windrow.compiler.shape;

import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What a window reads: of the current row, and of the relations in its frames. */
public final class WindowShape {
  private final Relation.Windowed window;
  private final List<Expr.Symbol> frameSymbols;
  private final List<Expr.OfCurrentRow> currentValues;

  public WindowShape(Relation.Windowed window) {
    this.window = window;
    List<Expr> arguments = window.readOfRows();
    frameSymbols = List.copyOf(Exprs.frameSymbols(arguments));
    currentValues = List.copyOf(Exprs.find(Expr.OfCurrentRow.class, arguments));
  }

  /** What the aggregates read of each row in a frame. */
  public List<Expr.Symbol> frameSymbols() {
    return frameSymbols;
  }

  /** What they read of the row whose frame it is. */
  public List<Expr.OfCurrentRow> currentValues() {
    return currentValues;
  }

  /** The columns of the current row's entry. */
  public List<Expr> entry() {
    return Stream.<Expr>concat(frameSymbols.stream(), currentValues.stream()).toList();
  }

  /** Everything that is read from the current row. */
  public List<Expr> inputs() {
    return Stream.of(window.partition(), List.of(window.order()), entry())
        .flatMap(List::stream)
        .toList();
  }

  /** The key, time and entry of the rows of a relation in the frames. */
  public Side side(Relation.Branch branch) {
    List<Expr> entry = new ArrayList<>(Exprs.substitute(frameSymbols, branch.values()));
    currentValues.forEach(value -> entry.add(new Expr.Constant(null, value.type())));
    return new Side(
        branch.relation(),
        Exprs.substitute(window.partition(), branch.values()),
        Exprs.substitute(window.order(), branch.values()),
        entry);
  }

  /** The same for the window's own input. */
  public Side ownSide() {
    return side(new Relation.Branch(window.input(), Map.of()));
  }

  public List<Expr.Symbol> results() {
    return window.calls().stream().map(AggregateCall::result).toList();
  }
}
