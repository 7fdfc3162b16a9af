package io.windrow.compiler.syntax;

import io.windrow.core.error.Position;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A query as it is written. */
public sealed interface Query {
  Position position();

  record Select(
      boolean distinct,
      List<Item> items,
      @Nullable From from,
      @Nullable Expression where,
      List<Expression> groupBy,
      @Nullable Expression having,
      List<NamedWindow> windows,
      @Nullable Expression qualify,
      Position position)
      implements Query {}

  record Union(Query left, Query right, boolean distinct, Position position) implements Query {}

  record With(List<NamedQuery> definitions, Query body, Position position) implements Query {}

  record Ordered(Query input, List<SortItem> keys, Position position) implements Query {}

  record Limited(Query input, long limit, long offset, Position position) implements Query {}

  /** An entry of a select list. */
  sealed interface Item {}

  /** {@code *}, after the names of a database and a table if it has them. */
  record AllColumns(List<String> qualifier, List<Name> excluded, Position position)
      implements Item {}

  /**
   * An expression with its text, which names the column unless there is an alias. A bare one has no
   * AS.
   */
  record Single(Expression expression, @Nullable Name alias, boolean bareAlias, String text)
      implements Item {}

  record NamedQuery(Name name, Query query) {}

  record NamedWindow(Name name, Window window) {}

  /** {@code saysNulls} is whether NULLS FIRST or NULLS LAST is written. */
  record SortItem(Expression key, boolean descending, boolean nullsFirst, boolean saysNulls) {
    /** Where NULL is last unless it is said otherwise, as in DuckDB. */
    public boolean saysNullsFirst() {
      return saysNulls && nullsFirst;
    }
  }
}
