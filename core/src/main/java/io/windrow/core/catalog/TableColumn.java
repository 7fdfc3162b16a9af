package io.windrow.core.catalog;

import io.windrow.core.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * A column of a table.
 *
 * @param defaultValue what a write that leaves the column out stores, boxed in the type's carrier
 * @param since the schema version that added the column
 * @param fillsOldRows whether rows from before that have the default, and not NULL
 * @param defaultsToNow whether the default is the time of the write. {@code defaultValue} is then
 *     null
 */
public record TableColumn(
    String name,
    Type type,
    boolean notNull,
    @Nullable Object defaultValue,
    int since,
    boolean fillsOldRows,
    boolean defaultsToNow) {
  public TableColumn(
      String name, Type type, boolean notNull, @Nullable Object defaultValue, int since) {
    this(name, type, notNull, defaultValue, since, true, false);
  }

  public TableColumn(String name, Type type) {
    this(name, type, false, null, 1);
  }

  /** Its value in the rows that were stored before it was added. */
  public @Nullable Object inOldRows() {
    return fillsOldRows ? defaultValue : null;
  }

  public TableColumn withNotNull(boolean required) {
    return new TableColumn(name, type, required, defaultValue, since, fillsOldRows, defaultsToNow);
  }

  public boolean hasDefault() {
    return defaultsToNow || defaultValue != null;
  }

  /** What a write at the time {@code now} stores if it leaves the column out. */
  public @Nullable Object defaultAt(long now) {
    return defaultsToNow ? Long.valueOf(now) : defaultValue;
  }

  /** The column with a constant in place of {@code now()}. With null, it then has no default. */
  public TableColumn stamped(@Nullable Long now) {
    return defaultsToNow ? new TableColumn(name, type, notNull, now, since, false, false) : this;
  }
}
