package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Spelling;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The results of a SELECT that its other expressions can name. A result sees only those before it.
 */
final class Aliases {
  static final Aliases NONE = new Aliases(List.of());

  private final List<Query.Item> items;
  private int visible;

  Aliases(List<Query.Item> items) {
    this.items = items;
    visible = items.size();
  }

  /** The place of the result with this alias. */
  Optional<Integer> find(Expression.ColumnName name) {
    List<Integer> found =
        name.parts().size() > 1
            ? List.of()
            : Spelling.find(
                name.parts().get(0),
                IntStream.range(0, visible).boxed().toList(),
                place ->
                    items.get(place) instanceof Query.Single single
                        ? Objects.toString(single.alias(), null)
                        : null);
    if (found.size() > 1) {
      throw Errors.invalid(
          name.position(),
          "more than one selected column is named \"" + name.parts().get(0) + "\"");
    }
    return found.stream().findFirst();
  }

  Expr bind(int place, Function<Expression, Expr> binder) {
    int before = visible;
    visible = place;
    try {
      return binder.apply(((Query.Single) items.get(place)).expression());
    } finally {
      visible = before;
    }
  }
}
