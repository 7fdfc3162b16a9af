package io.windrow.core.catalog;

import io.windrow.core.row.RowLayout;
import io.windrow.core.row.WholeColumn;
import io.windrow.core.type.Column;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A table. Columns are only ever appended, each time in a new schema version.
 *
 * @param indexes at least one; a write is persisted first in the shard of the first
 * @param options the table's OPTIONS, by lower-case name
 */
public record Table(
    long id,
    Database database,
    String name,
    List<TableColumn> columns,
    List<Index> indexes,
    Map<String, String> options) {
  public static final String STORAGE_MODE = "storage_mode";

  public Table {
    columns = List.copyOf(columns);
    indexes = List.copyOf(indexes);
    options = Map.copyOf(options);
  }

  public int schemaVersion() {
    return columns.get(columns.size() - 1).since();
  }

  /** The table as it was in an earlier schema version. */
  public Table atVersion(int version) {
    return withColumns(columns.stream().filter(column -> column.since() <= version).toList());
  }

  /** Whether a row of so many values is one of a schema version, as an older writer sends it. */
  public boolean hadWidth(int values) {
    return values == columns.size() || (values < columns.size() && columns.get(values).since() > 1);
  }

  public Table withId(long changed) {
    return new Table(changed, database, name, columns, indexes, options);
  }

  public Table withColumns(List<TableColumn> changed) {
    return new Table(id, database, name, changed, indexes, options);
  }

  public Table withIndexes(List<Index> changed) {
    return new Table(id, database, name, columns, changed, options);
  }

  /** Computes the layout of new rows. Keep the result rather than calling this per row. */
  public RowLayout layout() {
    return new RowLayout(columns.stream().map(TableColumn::type).toList(), schemaVersion());
  }

  public List<Column> schema() {
    return columns.stream().map(column -> new Column(column.name(), column.type())).toList();
  }

  /** A reader of the column with this name. */
  public WholeColumn wholeColumn(String column) {
    return new WholeColumn(
        layout(), columns.stream().map(TableColumn::name).toList().indexOf(column));
  }

  public Optional<Index> findIndex(long indexId) {
    return indexes.stream().filter(index -> index.id() == indexId).findFirst();
  }

  /** {@code memory}, {@code ssd} or {@code hdd}. */
  public String storageMode() {
    return options.getOrDefault(STORAGE_MODE, "memory");
  }

  public String qualifiedName() {
    return database.name() + "." + name;
  }

  public boolean isOnDisk() {
    return !storageMode().equals("memory");
  }

  /** Whether a new row can make an old one expire. */
  public boolean expiresByCount() {
    return indexes.stream()
        .map(Index::effectiveTtl)
        .anyMatch(ttl -> !ttl.keepsAll() && ttl.rows() > 0);
  }
}
