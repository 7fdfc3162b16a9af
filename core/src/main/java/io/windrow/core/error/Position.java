package io.windrow.core.error;

import org.jspecify.annotations.Nullable;

/**
 * A place in SQL text. Lines and columns count from 1.
 *
 * @param view the view whose query it is in; null in the statement itself
 */
public record Position(int line, int column, @Nullable String view) {
  public Position(int line, int column) {
    this(line, column, null);
  }

  @Override
  public String toString() {
    return (view == null ? "" : "view " + view + ", ") + "line " + line + ":" + column;
  }
}
