package io.windrow.core.catalog;

import io.windrow.core.type.ScalarType;
import org.jspecify.annotations.Nullable;

/**
 * A column of a table.
 *
 * @param defaultValue what a write that leaves the column out stores, boxed in the type's carrier
 * @param since the schema version that added the column
 * @param fillsOldRows whether rows from before that have the default, and not NULL
 */
public record TableColumn(
    String name,
    ScalarType type,
    boolean notNull,
    @Nullable Object defaultValue,
    int since,
    boolean fillsOldRows) {
  public TableColumn(
      String name, ScalarType type, boolean notNull, @Nullable Object defaultValue, int since) {
    this(name, type, notNull, defaultValue, since, true);
  }

  public TableColumn(String name, ScalarType type) {
    this(name, type, false, null, 1);
  }

  /** Its value in the rows that were stored before it was added. */
  public @Nullable Object inOldRows() {
    return fillsOldRows ? defaultValue : null;
  }
}
