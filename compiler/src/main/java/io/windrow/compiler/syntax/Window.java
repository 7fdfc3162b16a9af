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
   * @param byTime whether the bounds are differences of order values rather than counts of rows
   * @param writtenAsRows whether the frame says ROWS, which an interval among its bounds overrules
   * @param start the bound towards the past
   */
  record Definition(
      List<From> unions,
      List<Expression> partitionBy,
      Query.@Nullable SortItem orderBy,
      boolean byTime,
      boolean writtenAsRows,
      Bound start,
      Bound end,
      @Nullable Expression maxSize,
      Set<Attribute> attributes,
      Position position)
      implements Window {}

  /** How far before the current row a frame starts or ends; UNBOUNDED when there is no distance. */
  record Bound(@Nullable Expression distance, boolean open, Position position) {}

  enum Attribute {
    EXCLUDE_CURRENT_TIME,
    EXCLUDE_CURRENT_ROW,
    INSTANCE_NOT_IN_WINDOW
  }
}
