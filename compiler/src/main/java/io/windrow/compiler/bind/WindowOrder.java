package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Window;
import io.windrow.core.error.Position;
import io.windrow.core.function.Invocation;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Signature;
import io.windrow.execution.order.Ranking;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The ORDER BY of a window, as a time and an order among the rows of one time.
 *
 * @param items the values as they are written
 * @param looksAhead why it is not the order in which rows come, if it is not
 */
record WindowOrder(
    List<Expr> items, Expr time, List<Relation.SortKey> ties, @Nullable String looksAhead) {
  static WindowOrder of(Window.Definition window, ExpressionBinder binder, Calls calls) {
    List<Query.SortItem> written = window.orderBy();
    if (written.isEmpty()) {
      return new WindowOrder(List.of(), new Expr.Constant(0L, ScalarType.BIGINT), List.of(), null);
    }
    List<Relation.SortKey> keys =
        written.stream()
            .map(
                item ->
                    new Relation.SortKey(
                        SelectBinder.sortable(binder.key(item.key(), "ORDER BY"), item),
                        item.descending(),
                        item.saysNullsFirst()))
            .toList();
    Position position = written.get(0).key().position();
    Expr first = keys.get(0).value();
    boolean isTime = first.type() == ScalarType.DATE || Exprs.isWholeNumber(first.type());
    if (!isTime && window.byTime() && (hasDistance(window.start()) || hasDistance(window.end()))) {
      throw Errors.invalid(
          position,
          "a frame by distance is ordered by a timestamp, a date or an integer, not by "
              + first.type());
    }
    Expr time =
        first.type() == ScalarType.DATE
            ? calls.cast(first, ScalarType.TIMESTAMP, position)
            : isTime ? first : prefix(first, calls, position);
    boolean descending = keys.get(0).descending();
    List<Relation.SortKey> ties = keys.subList(isTime ? 1 : 0, keys.size());
    if (!ties.isEmpty()
        && (!window.unions().isEmpty()
            || window.attributes().contains(Window.Attribute.INSTANCE_NOT_IN_WINDOW))) {
      throw Errors.invalid(
          position,
          "a window with UNION or INSTANCE_NOT_IN_WINDOW is ordered by one timestamp, date or integer");
    }
    return new WindowOrder(
        keys.stream().map(Relation.SortKey::value).toList(),
        descending ? reversed(time, calls, position) : time,
        ties,
        !isTime
            ? "its window is ordered by a " + first.type() + ", in which later rows can come first"
            : descending ? "its window is ordered DESC, so later rows come first" : null);
  }

  /** A whole number in the opposite order. Unlike the negative, it cannot wrap. */
  static Expr reversed(Expr time, Calls calls, Position position) {
    return calls.scalar("~", position, calls.cast(time, ScalarType.BIGINT, position));
  }

  private static boolean hasDistance(Window.Bound bound) {
    return bound.distance() != null
        && !(bound.distance() instanceof Expression.Literal literal
            && Objects.equals(literal.value(), 0));
  }

  /** A time that sorts as the value does, so that a heavy key can be cut at it. */
  private static Expr prefix(Expr value, Calls calls, Position position) {
    ScalarType type = value.type() == ScalarType.STRING ? ScalarType.STRING : ScalarType.DOUBLE;
    try {
      return new Expr.Call(
          new Invocation(
              "order_prefix",
              Ranking.class.getMethod("prefix", type.carrier()),
              List.of(),
              List.of(type),
              ScalarType.BIGINT,
              Signature.NONE),
          List.of(calls.cast(value, type, position)));
    } catch (NoSuchMethodException e) {
      throw new LinkageError("Ranking has no prefix of " + type, e);
    }
  }
}
