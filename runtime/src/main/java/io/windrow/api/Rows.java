package io.windrow.api;

import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.type.Column;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A result. It is immutable. */
public final class Rows {
  private final List<Column> columns;
  private final List<List<@Nullable Object>> values = new ArrayList<>();
  private final List<String> notes;

  Rows(List<Column> columns, RowLayout layout, List<Page> pages, List<String> notes) {
    this.columns = columns;
    this.notes = List.copyOf(notes);
    pages.forEach(page -> page.forEach((data, at) -> values.add(JavaValues.row(layout, data, at))));
  }

  /** The names of the columns; none if the statement only acted. */
  public List<String> columns() {
    return columns.stream().map(Column::name).toList();
  }

  /** Their SQL types, such as {@code bigint}. */
  public List<String> types() {
    return columns.stream().map(column -> column.type().toString()).toList();
  }

  public List<List<@Nullable Object>> values() {
    return Collections.unmodifiableList(values);
  }

  /** What the caller should know, though the call succeeded. */
  public List<String> notes() {
    return notes;
  }
}
