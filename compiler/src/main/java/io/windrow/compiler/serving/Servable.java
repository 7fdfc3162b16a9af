package io.windrow.compiler.serving;

import com.google.common.collect.Iterables;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.shape.RowPath;
import io.windrow.compiler.shape.Side;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Position;
import io.windrow.core.error.WindrowException;
import java.util.ArrayList;
import java.util.List;

/** The words in which a query is refused that no rule and no gathering can serve. */
final class Servable {
  private Servable() {}

  static WindrowException refusal(Position position, String reason) {
    return new WindrowException(
        ErrorCode.UNSUPPORTED, position, "this query cannot be served, because " + reason);
  }

  /** The table that a path's rows come from, one by one. */
  static Relation.Scan scanOf(RowPath path, Position position) {
    Relation source = path.source();
    if (source instanceof Relation.Scan scan) {
      return scan;
    }
    if (!(source instanceof Relation.Whole whole)) {
      throw refusal(position, "a SELECT in it reads no table");
    }
    String reason;
    if (whole instanceof Relation.Grouped) {
      reason =
          "GROUP BY, DISTINCT and aggregates without OVER depend on rows that come later; use a window";
    } else if (whole instanceof Relation.UnionAll) {
      reason =
          "a request is a row of one table; UNION ALL can be the right side of a join or the UNION of a window";
    } else {
      reason =
          new RowPath(
                      whole instanceof Relation.Limited limited
                          ? unsorted(limited.input())
                          : unsorted(whole),
                      List.of())
                  .multiplies()
              ? "it sorts or limits the rows of a LEFT JOIN; LAST JOIN picks one row"
              : (whole instanceof Relation.Sorted ? "ORDER BY" : "LIMIT")
                  + " here depends on the whole table";
    }
    throw refusal(whole.position(), reason);
  }

  /** Indexes and buckets keep what they have computed of a row. */
  static void checkTimeless(Side side, RowPath path, Position position) {
    List<Expr> computed = new ArrayList<>(side.read());
    computed.addAll(path.conditions());
    Iterables.filter(path.steps(), Relation.Project.class)
        .forEach(project -> computed.addAll(project.assignments().values()));
    checkTimeless(computed, position);
  }

  private static void checkTimeless(List<Expr> computed, Position position) {
    if (Exprs.calls(computed, "now")) {
      throw refusal(
          position,
          "it computes now() for stored rows; compare them with the request's time, in a column with DEFAULT now()");
    }
  }

  static void checkWindow(Relation.Windowed window) {
    if (window.looksAhead() != null) {
      throw refusal(
          window.position(),
          window.looksAhead()
              + ", and a request cannot see the future; use it offline, for labels");
    }
    checkTimeless(window.readOfRows(), window.position());
    if (window.inputInFrames() && new RowPath(window.input(), List.of()).multiplies()) {
      throw refusal(
          window.position(),
          "its window is over a LEFT JOIN or an inner one, which makes several rows of one request; use LAST JOIN");
    }
  }

  private static Relation unsorted(Relation relation) {
    return relation instanceof Relation.Sorted sorted ? sorted.input() : relation;
  }
}
