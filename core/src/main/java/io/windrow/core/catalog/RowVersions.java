package io.windrow.core.catalog;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Re-encodes a table's rows of any schema version in one version. Not thread-safe. */
public final class RowVersions {
  private final Supplier<Table> latest;
  private final RowWriter writer;
  private final Map<Integer, RowLayout> layouts = new HashMap<>();
  private List<TableColumn> columns = List.of();

  /** {@code latest} gives the table as it is now, since a row may be newer than {@code target}. */
  public RowVersions(RowLayout target, Supplier<Table> latest) {
    this.latest = latest;
    writer = new RowWriter(target);
  }

  /**
   * The row in the target version: columns that it lacks get their defaults, and extra ones are
   * left out.
   */
  public byte[] convert(byte[] data, int at) {
    RowLayout source = layouts.computeIfAbsent(RowLayout.schemaVersion(data, at), this::layout);
    for (int column = 0; column < writer.layout().types().size(); column++) {
      if (column < source.types().size()) {
        writer.copy(source, data, at, column);
      } else {
        TableColumn added = columns().get(column);
        writer.writeBoxed(added.inOldRows(), added.type());
      }
    }
    return writer.finish();
  }

  /** The same for a page, whose rows all have one version. */
  public Page convert(Page page) {
    if (page.rowCount() == 0
        || RowLayout.schemaVersion(page.data(), 0) == writer.layout().version()) {
      return page;
    }
    List<byte[]> converted = new ArrayList<>();
    page.forEach((data, at) -> converted.add(convert(data, at)));
    return Page.of(converted);
  }

  private List<TableColumn> columns() {
    if (columns.isEmpty()) {
      columns = latest.get().columns();
    }
    return columns;
  }

  private RowLayout layout(int version) {
    Table table = latest.get();
    if (version > table.schemaVersion()) {
      throw new WindrowException(
          ErrorCode.UNAVAILABLE,
          "this node has not yet seen schema version " + version + " of " + table.qualifiedName());
    }
    return table.atVersion(version).layout();
  }
}
