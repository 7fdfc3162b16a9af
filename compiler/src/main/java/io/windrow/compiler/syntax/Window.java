package io.windrow.compiler.syntax;

import io.windrow.core.error.Position;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What follows OVER, or AS in a WINDOW clause. */
public sealed interface Window {
  record Named(Name name) implements Window {}

  /**
   * A window spelt out.
   *
   * @param base the window that it takes the parts from which it lacks
   * @param framed whether it has a frame of its own
   * @param byTime whether the bounds are differences of order values rather than counts of rows
   * @param writtenAsRows whether the frame says ROWS, which an interval among its bounds overrules
   * @param start the bound towards the past
   */
  record Definition(
      @Nullable Name base,
      List<From> unions,
      List<Expression> partitionBy,
      List<Query.SortItem> orderBy,
      boolean framed,
      boolean byTime,
      boolean writtenAsRows,
      Bound start,
      Bound end,
      @Nullable Expression maxSize,
      Set<Attribute> attributes,
      Position position)
      implements Window {
    /** Whether its frame reaches past the current row. */
    public boolean follows() {
      return start.following() || end.following();
    }
  }

  /** How far from the current row a frame starts or ends; UNBOUNDED when there is no distance. */
  record Bound(@Nullable Expression distance, boolean open, boolean following, Position position) {}

  enum Attribute {
    EXCLUDE_CURRENT_TIME,
    EXCLUDE_CURRENT_ROW,
    INSTANCE_NOT_IN_WINDOW
  }
}
