package io.windrow.compiler.syntax;

import io.windrow.core.error.Position;
import org.jspecify.annotations.Nullable;

/** What a query reads. */
public sealed interface From {
  Position position();

  /** A table, or a query named by WITH. */
  record Named(ObjectName name, @Nullable Name alias) implements From {
    @Override
    public Position position() {
      return name.position();
    }
  }

  record Subquery(Query query, String text, @Nullable Name alias, Position position)
      implements From {}

  /** A LAST JOIN, or else a LEFT JOIN. */
  record Join(
      boolean last,
      From left,
      From right,
      Query.@Nullable SortItem orderBy,
      Expression condition,
      Position position)
      implements From {}
}
