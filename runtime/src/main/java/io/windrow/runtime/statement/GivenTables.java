package io.windrow.runtime.statement;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.windrow.compiler.bind.Environment;
import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.syntax.ObjectName;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.ColumnRange;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Position;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.core.type.Column;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.formats.FileReader;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.schema.Survey;
import io.windrow.formats.task.Progress;
import io.windrow.offline.input.Inputs;
import io.windrow.runtime.access.Grants;
import io.windrow.runtime.access.Role;
import io.windrow.runtime.upload.BlockColumn;
import io.windrow.runtime.upload.BlockReader;
import io.windrow.runtime.upload.Given;
import io.windrow.runtime.upload.Spool;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tables whose rows a caller gives to one backfill, and the reading of those rows. */
final class GivenTables {
  private static final Position NOWHERE = new Position(1, 1);

  private interface Rows {
    void read(@Nullable ColumnRange range, Consumer<Page> pages);
  }

  /** {@code bytes} is what it is known beforehand to take reading. */
  private record Entry(String name, long bytes, Rows rows) {}

  private final Services services;
  private final Grants grants;
  private final Spool spool;
  private final FileOptions options;
  private final Progress progress;
  private final Map<Long, Entry> entries = new LinkedHashMap<>();
  private final Set<Long> begun = new HashSet<>();

  GivenTables(
      Services services, Grants grants, Spool spool, FileOptions options, Progress progress) {
    this.services = services;
    this.grants = grants;
    this.spool = spool;
    this.options = options;
    this.progress = progress;
  }

  /** A name with a dot has its database before it, unless a table is called so. */
  static ObjectName nameOf(String name, Catalog catalog, String database) {
    int dot = name.indexOf('.');
    return (dot > 0 && catalog.findTable(database, name).isEmpty()
            ? new ObjectName(name.substring(0, dot), name.substring(dot + 1), NOWHERE)
            : new ObjectName(database, name, NOWHERE))
        .in(catalog, database);
  }

  /** Gives a table that exists its rows. {@code number} is their place in the upload. */
  void add(String name, int number, Given given, Table table) {
    add(name, number, given, table, options);
  }

  /**
   * Makes a table for the rows, and gives the catalog with it. It reads text files to their end.
   */
  Catalog addInferred(String name, int number, Given given, ObjectName object, Catalog catalog) {
    Survey.Schema schema =
        given instanceof Given.Blocks blocks
            ? new Survey.Schema(
                blocks.columns().stream().map(column -> typed(column, name)).toList(), options)
            : reader(number, given).infer(List.of(location(number, given)), options, progress);
    long id = catalog.version() + 1;
    String database = object.databaseOr(null);
    List<Database> databases = new ArrayList<>(catalog.databases());
    if (catalog.findDatabase(database).isEmpty()) {
      databases.add(new Database(id, database)); // a session needs no database for this
    }
    Table draft;
    try {
      draft =
          new TableBinder(
                  new Environment(
                      new Catalog(databases, List.of(), List.of()), database, options.zone()))
              .table(object, schema.columns(), List.of());
    } catch (WindrowException e) {
      throw new WindrowException(
          e.code(),
          "table \"" + name + "\": " + String.valueOf(e.getMessage()).replace(NOWHERE + ": ", ""),
          e);
    }
    Table table = draft.withId(id);
    add(name, number, given, table, schema.options());
    return new Catalog(
        id,
        databases,
        Stream.concat(catalog.tables().stream(), Stream.of(table)).toList(),
        List.of(),
        Stream.of(Item.Kind.FUNCTION, Item.Kind.VIEW)
            .flatMap(kind -> catalog.items(kind).stream())
            .toList());
  }

  /** A column without any value is text, as it is in a file. */
  private static Column typed(BlockColumn column, String table) {
    Type type = column.type();
    if (type == null) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA,
          "table \""
              + table
              + "\": the values of column \""
              + column.name()
              + "\" have no one type; convert them, or declare the table with CREATE TABLE");
    }
    return new Column(column.name(), type == ScalarType.NULL ? ScalarType.STRING : type);
  }

  private void add(String name, int number, Given given, Table table, FileOptions reading) {
    Entry entry;
    if (given instanceof Given.Blocks blocks) {
      BlockReader reader = BlockReader.toQuery(blocks.columns(), table, reading);
      entry =
          new Entry(
              name,
              blocks.size(),
              (range, pages) ->
                  reader.read(spool.placeOf(number), services.budget(), progress, pages));
    } else {
      FileReader reader = reader(number, given);
      Inputs inputs =
          new Inputs(() -> reader, Map.of())
              .add(table, new Inputs.Files(location(number, given), reading));
      entry =
          new Entry(
              name,
              given instanceof Given.SentFiles sent
                  ? sent.files().stream().mapToLong(Given.SentFile::size).sum()
                  : 0,
              (range, pages) -> inputs.read(table, range, progress, pages));
    }
    Entry other = entries.put(table.id(), entry);
    if (other != null) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "\"" + other.name() + "\" and \"" + name + "\" are the same table; give it once");
    }
    // So that the share which is read does not fall back when the next table begins.
    progress.expect(entry.bytes());
  }

  private FileReader reader(int number, Given given) {
    if (given instanceof Given.SentFiles) {
      return spool.readerOf(number, services.workers());
    }
    grants.require(Role.ADMIN, Grants.EVERYWHERE);
    return services.reader();
  }

  private String location(int number, Given given) {
    return given instanceof Given.SentFiles sent
        ? spool.locationOf(number, sent)
        : ((Given.Location) given).location();
  }

  /** Throws if a table is given that is not among these, since its name is probably wrong. */
  void requireAllIn(List<Table> read) {
    entries.forEach(
        (id, entry) -> {
          if (read.stream().noneMatch(table -> table.id() == id)) {
            throw notRead(entry.name(), read);
          }
        });
  }

  static WindrowException notRead(String name, List<Table> read) {
    return new WindrowException(
        ErrorCode.INVALID_STATEMENT,
        "table \""
            + name
            + "\" is given, and the query does not read it; it reads "
            + (read.isEmpty()
                ? "no table"
                : read.stream().map(Table::name).distinct().collect(joining(", "))));
  }

  /** The name under which the table was given, if it was. */
  Optional<String> nameOf(Table table) {
    return Optional.ofNullable(entries.get(table.id())).map(Entry::name);
  }

  /** It may leave out rows that are outside the range. */
  void read(Table table, @Nullable ColumnRange range, Consumer<Page> pages) {
    Entry entry = requireNonNull(entries.get(table.id()));
    if (begun.add(table.id())) {
      progress.skip(entry.bytes()); // its reader expects them itself
    }
    entry.rows().read(range, pages);
  }
}
