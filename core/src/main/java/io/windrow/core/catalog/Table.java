package io.windrow.core.catalog;

import com.google.common.base.Splitter;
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
  public static final String KNOWN_AT = "known_at";
  public static final String KEEP_HISTORY = "keep_history";

  /** Not one that users write. It lists the places of the key's columns. */
  public static final String PRIMARY_KEY = "primary_key";

  /** The name of the index that is made for a primary key. */
  public static final String PRIMARY_INDEX = "primary";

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

  /** The same layout, for rows of which only some values are at hand. */
  public Table withoutNotNull() {
    return withColumns(columns.stream().map(column -> column.withNotNull(false)).toList());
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

  public Table withOptions(Map<String, String> changed) {
    return new Table(id, database, name, columns, indexes, changed);
  }

  /** If it has, its first index has that key, and holds every row. */
  public boolean hasPrimaryKey() {
    return options.containsKey(PRIMARY_KEY);
  }

  /** The places of its columns. */
  public List<Integer> primaryKey() {
    return Splitter.on(',')
        .omitEmptyStrings()
        .splitToStream(options.getOrDefault(PRIMARY_KEY, ""))
        .map(Integer::valueOf)
        .toList();
  }

  public List<String> primaryKeyNames() {
    return primaryKey().stream().map(place -> columns.get(place).name()).toList();
  }

  public boolean hasKnownAt() {
    return options.containsKey(KNOWN_AT);
  }

  /** The place of the column that says when a row became known, or -1. */
  public int knownAt() {
    return hasKnownAt()
        ? columns.stream().map(TableColumn::name).toList().indexOf(options.get(KNOWN_AT))
        : -1;
  }

  /** Whether the node says when a row became known, unless its writer does. */
  public boolean stampsKnownAt() {
    return hasKnownAt() && columns.get(knownAt()).defaultsToNow();
  }

  public boolean keepsHistory() {
    return options.containsKey(KEEP_HISTORY);
  }

  /** Whether its offline rows can be replaced or deleted, and still be stored. */
  public boolean hasVersions() {
    return hasPrimaryKey() || keepsHistory();
  }
}
