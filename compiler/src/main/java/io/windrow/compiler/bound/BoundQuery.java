package io.windrow.compiler.bound;

import io.windrow.core.type.Column;
import java.util.List;
import java.util.stream.IntStream;

/** A relation with the symbols that are its result, and their names. */
public record BoundQuery(Relation relation, List<Expr.Symbol> symbols, List<String> names) {
  public List<Column> columns() {
    return IntStream.range(0, symbols.size())
        .mapToObj(i -> new Column(names.get(i), symbols.get(i).type(), symbols.get(i).signature()))
        .toList();
  }

  public BoundQuery over(Relation changed) {
    return new BoundQuery(changed, symbols, names);
  }
}
