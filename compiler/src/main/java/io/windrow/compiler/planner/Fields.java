package io.windrow.compiler.planner;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.codegen.Generator;
import io.windrow.core.row.RowLayout;
import io.windrow.execution.order.Ranking;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Says in which slot and column each value lies, and rewrites expressions to read them there. */
final class Fields {
  private final Map<Expr, Expr> places = new HashMap<>();

  /** The values are the columns of the row in {@code slot}, which has just their types. */
  Fields row(int slot, List<? extends Expr> values) {
    return row(slot, values, layout(values));
  }

  Fields row(int slot, List<? extends Expr> values, RowLayout layout) {
    for (int column = 0; column < values.size(); column++) {
      places.put(values.get(column), Expr.Field.of(slot, layout, column));
    }
    return this;
  }

  static Fields of(Relation.Scan scan) {
    return new Fields().row(0, scan.columns(), scan.table().layout());
  }

  static RowLayout layout(List<? extends Expr> values) {
    return new RowLayout(values.stream().map(Expr::type).toList());
  }

  /** From now on, the symbol or marked value stands for an expression that is resolved already. */
  void define(Expr value, Expr resolved) {
    places.put(value, resolved);
  }

  Expr resolve(Expr expr) {
    return Exprs.rewrite(
        expr,
        part -> {
          if (part instanceof Expr.OfCurrentRow marked) {
            Expr place = places.get(marked);
            return place != null ? place : resolve(marked.value());
          }
          return part instanceof Expr.Symbol
              ? requireNonNull(places.get(part), part::toString)
              : null;
        });
  }

  List<Expr> resolve(List<? extends Expr> exprs) {
    return exprs.stream().map(this::resolve).toList();
  }

  Ranking ranking(List<Relation.SortKey> keys, Generator generator) {
    return new Ranking(
        generator.projection(resolve(keys.stream().map(Relation.SortKey::value).toList())),
        keys.stream().map(Relation.SortKey::direction).toList());
  }
}
