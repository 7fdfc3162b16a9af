package io.windrow.core.catalog;

import io.windrow.core.type.ScalarType;
import org.jspecify.annotations.Nullable;

/**
 * A column of a table.
 *
 * @param defaultValue what an INSERT that leaves the column out stores, boxed in the type's carrier
 * @param since the schema version that added the column; older rows read it as NULL
 */
public record TableColumn(
    String name, ScalarType type, boolean notNull, @Nullable Object defaultValue, int since) {
  public TableColumn(String name, ScalarType type) {
    this(name, type, false, null, 1);
  }
}
