package io.windrow.compiler.serving;

import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.shape.RowPath;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Position;
import io.windrow.core.error.WindrowException;
import java.util.List;

/** The rules for what a deployment can hold, and the words in which the rest is refused. */
public final class Servable {
  private Servable() {}

  public static WindrowException refusal(Position position, String reason) {
    return new WindrowException(
        ErrorCode.UNSUPPORTED, position, "this query cannot be served, because " + reason);
  }

  /**
   * The path of the whole query. Its own ORDER BY and LIMIT mean nothing for one row, and are
   * dropped.
   */
  public static RowPath requestPath(BoundQuery query) {
    Relation relation = query.relation();
    if (relation instanceof Relation.Limited limited
        && limited.limit() > 0
        && limited.offset() == 0) {
      relation = limited.input();
    }
    if (relation instanceof Relation.Sorted sorted) {
      relation = sorted.input();
    }
    RowPath path = new RowPath(relation, query.symbols());
    if (path.multiplies() && query.relation() instanceof Relation.Whole whole) {
      throw refusal(
          whole.position(), "it sorts or limits the rows of a LEFT JOIN; LAST JOIN picks one row");
    }
    return path;
  }

  /** The table that a path's rows come from, one by one. */
  public static Relation.Scan scanOf(RowPath path, Position position) {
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
          (whole instanceof Relation.Sorted ? "ORDER BY" : "LIMIT")
              + " here depends on the whole table";
    }
    throw refusal(whole.position(), reason);
  }

  public static void checkWindowInput(Relation.Windowed window) {
    if (window.inputInFrames() && new RowPath(window.input(), List.of()).multiplies()) {
      throw refusal(
          window.position(),
          "its window is over a LEFT JOIN, which makes several rows of one request; use LAST JOIN");
    }
  }
}
