package io.windrow.compiler.serving;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.shape.JoinShape;
import io.windrow.compiler.shape.RowPath;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Takes the match of a LAST JOIN, or of any join of a view, to be the row itself, so that
 * sub-selects of one table, each with windows of its own, go out together and need no index on the
 * id.
 *
 * <p>It holds when both sides come from one table, all that links them are equalities of a column
 * with itself, and those columns are unique. The last cannot be checked, so it draws a warning. A
 * right side without windows or joins costs one look-up anyway, so there the rule is kept to the
 * bare form: no ORDER BY, and no other condition.
 *
 * <p>An instance remembers the joins that it has judged, since an id may come through earlier ones.
 */
public final class JoinBackOnId {
  /** Beyond this size, an expression is no id. */
  private static final int MOST_PARTS = 1_000;

  /** An expression over the columns of a table. */
  private record Origin(long tableId, String text) {}

  private final Map<Set<Expr.Symbol>, List<String>> judged = new HashMap<>();

  /** The columns that have to be unique, or none if the rule does not fire. */
  public List<String> id(Relation.Join join) {
    List<String> id = judged.get(join.rightSymbols());
    if (id == null) {
      id = judge(new JoinShape(join));
      judged.put(join.rightSymbols(), id);
    }
    return id;
  }

  private List<String> judge(JoinShape shape) {
    Relation.Join join = shape.join();
    RowPath right = shape.wholeSide();
    if (!join.mayJoinBack()
        || right.multiplies()
        || (right.isRowWise() && (!join.last() || join.order() != null || !shape.isOnlyKey()))) {
      return List.of();
    }
    List<String> id =
        shape.comparisons().stream()
            .filter(comparison -> comparison.operator().equals("="))
            .flatMap(equality -> ofBothSides(join, equality).stream())
            .toList();
    return id.size() == shape.links().size() ? id.stream().distinct().toList() : List.of();
  }

  /** The expression over one table that both sides of the comparison are, if they are the same. */
  Optional<String> ofBothSides(Relation.Join join, JoinShape.Comparison comparison) {
    Optional<Origin> right = origin(join.right(), comparison.right());
    return right.isPresent() && right.equals(origin(join.input(), comparison.left()))
        ? right.map(Origin::text)
        : Optional.empty();
  }

  private Optional<Origin> origin(Relation relation, Expr value) {
    Expr traced = value;
    Relation rest = relation;
    for (; rest instanceof Relation.Derived step; rest = step.input()) {
      if (Exprs.isLargerThan(traced, MOST_PARTS)) {
        return Optional.empty();
      } else if (step instanceof Relation.Project project) {
        traced = Exprs.substitute(traced, project.assignments());
      } else if (step instanceof Relation.Join join
          && !Collections.disjoint(join.rightSymbols(), Exprs.symbols(traced))) {
        return id(join).isEmpty() ? Optional.empty() : origin(join.right(), traced);
      }
    }
    return rest instanceof Relation.Scan scan && scan.columns().containsAll(Exprs.symbols(traced))
        ? Optional.of(new Origin(scan.table().id(), ExprText.of(Exprs.withoutWidening(traced))))
        : Optional.empty();
  }
}
