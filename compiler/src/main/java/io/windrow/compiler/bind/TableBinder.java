package io.windrow.compiler.bind;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.From;
import io.windrow.compiler.syntax.Name;
import io.windrow.compiler.syntax.ObjectName;
import io.windrow.compiler.syntax.Option;
import io.windrow.compiler.syntax.Spelling;
import io.windrow.compiler.syntax.Statement;
import io.windrow.compiler.syntax.Statement.ColumnDefinition;
import io.windrow.compiler.syntax.Statement.IndexDefinition;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.catalog.Ttl;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.Position;
import io.windrow.core.error.Suggestions;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.Column;
import io.windrow.core.type.MapType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Checks definitions of tables, columns and indexes, and turns them into catalog objects with id 0.
 */
public final class TableBinder {
  private static final List<String> TABLE_OPTIONS =
      List.of(Table.STORAGE_MODE, Table.KNOWN_AT, Table.KEEP_HISTORY);
  private static final List<String> INDEX_OPTIONS = List.of("key", "ts", "ttl", "ttl_type");

  /** These describe OpenMLDB's cluster. They are accepted, and change nothing. */
  private static final List<String> PLACEMENT_OPTIONS =
      List.of("partitionnum", "replicanum", "distribution", "compress_type");

  private static final Set<String> NOW = Set.of("now", "current_timestamp");
  private static final Set<String> CLOCKS = Set.of("now", "current_timestamp", "current_date");

  private final Environment environment;

  public TableBinder(Environment environment) {
    this.environment = environment;
  }

  public Table table(Statement.CreateTable statement) {
    ObjectName name = statement.name();
    Database database =
        Errors.at(
            name.position(),
            () -> environment.catalog().database(name.databaseOr(environment.database())));
    if (statement.columns().isEmpty()) {
      throw Errors.invalid(name.position(), "a table needs at least one column");
    }
    Map<String, TableColumn> columns = new LinkedHashMap<>();
    statement
        .columns()
        .forEach(column -> columns.put(column.name().text(), column(column, columns.keySet(), 1)));
    Table table =
        new Table(0, database, name.name(), List.copyOf(columns.values()), List.of(), Map.of());
    table = withOptions(table, statement.options());
    List<Index> indexes = new ArrayList<>();
    for (IndexDefinition index : statement.indexes()) {
      indexes.add(index(table.withIndexes(indexes), index).asReady());
    }
    if (!statement.primaryKey().isEmpty()) {
      return PrimaryKeys.declare(table.withIndexes(indexes), statement.primaryKey(), environment);
    }
    if (indexes.isEmpty()) {
      indexes.add(newIndex(table, defaultKey(table), null, environment.zone()).asReady());
    }
    return table.withIndexes(indexes);
  }

  /** A table with the columns that are inferred from a file. */
  public Table table(Statement.CreateTableLike statement) {
    From.File file = statement.file();
    Map<Boolean, List<Option>> ofTable =
        file.options().stream()
            .collect(
                Collectors.partitioningBy(
                    option ->
                        TABLE_OPTIONS.contains(option.name())
                            || PLACEMENT_OPTIONS.contains(option.name())));
    Table inferred =
        environment.table(
            new From.File(file.path(), requireNonNull(ofTable.get(false)), null, file.position()));
    return table(statement.name(), inferred.schema(), requireNonNull(ofTable.get(true)));
  }

  /** A table of these columns, with the index that a table has by default. */
  public Table table(ObjectName name, List<Column> columns, List<Option> options) {
    return table(
        new Statement.CreateTable(
            name,
            false,
            columns.stream()
                .map(
                    column ->
                        new ColumnDefinition(
                            new Name(column.name(), name.position()), column.type(), false, null))
                .toList(),
            List.of(),
            List.of(),
            options));
  }

  /** The same outside any catalog. */
  public static Table standalone(
      long id, String name, List<Column> columns, Map<String, String> options) {
    Table table =
        new Table(
            id,
            new Database(-1, "files"),
            name,
            columns.stream().map(column -> new TableColumn(column.name(), column.type())).toList(),
            List.of(),
            options);
    return table.withIndexes(
        List.of(newIndex(table, defaultKey(table), null, ZoneOffset.UTC).asReady()));
  }

  /** The column that ALTER TABLE adds, in the table's next schema version. */
  public TableColumn addedColumn(Table table, ColumnDefinition definition) {
    Position position = definition.name().position();
    if (table.schemaVersion() == Limits.SCHEMA_VERSIONS) {
      throw Limits.exceeded("the number of schema versions of a table", Limits.SCHEMA_VERSIONS)
          .at(position);
    }
    TableColumn column =
        column(
            definition,
            table.columns().stream().map(TableColumn::name).toList(),
            table.schemaVersion() + 1);
    if (column.notNull() && column.defaultsToNow()) {
      throw Errors.invalid(
          position,
          "an added column with DEFAULT now() is NULL in the rows that exist, so it cannot be NOT NULL");
    }
    if (column.notNull() && column.defaultValue() == null) {
      throw Errors.invalid(
          position, "an added column that is NOT NULL needs a DEFAULT for the rows that exist");
    }
    return column;
  }

  private TableColumn column(ColumnDefinition definition, Collection<String> taken, int version) {
    Name name = definition.name();
    if (taken.contains(name.text())) {
      throw Errors.invalid(name.position(), "the table already has a column \"" + name + "\"");
    }
    Type type = definition.type();
    checkStorable(type, name, Limits.COLUMN_DEPTH);
    Expression given = definition.defaultValue();
    if (given != null && readsClock(given)) {
      if (type != ScalarType.TIMESTAMP || !isClock(given, NOW)) {
        throw Errors.invalid(
            given.position(), "a DEFAULT is a constant, or now() alone for a timestamp column");
      }
      return new TableColumn(name.text(), type, definition.notNull(), null, version, false, true);
    }
    Object defaultValue =
        given == null ? null : new ValueBinder(environment).value(given, name.text(), type);
    return new TableColumn(name.text(), type, definition.notNull(), defaultValue, version);
  }

  private static void checkStorable(Type type, Name column, int levels) {
    if (levels < 0) {
      throw Limits.exceeded("the depth of a column's arrays and maps", Limits.COLUMN_DEPTH)
          .at(column.position());
    }
    if (type instanceof ArrayType array) {
      checkStorable(array.element(), column, levels - 1);
    } else if (type instanceof MapType map) {
      if (!(map.key() instanceof ScalarType)) {
        throw Errors.invalid(
            column.position(), "the keys of a stored map are single values, not " + map.key());
      }
      checkStorable(map.value(), column, levels - 1);
    }
  }

  /** The keywords may come without parentheses. */
  private static boolean isClock(Expression expression, Set<String> names) {
    if (expression instanceof Expression.ColumnName word) {
      String name = String.join(".", word.parts()).toLowerCase(Locale.ROOT);
      return !name.equals("now") && names.contains(name);
    }
    return expression instanceof Expression.Call call
        && names.contains(call.name())
        && call.arguments().isEmpty()
        && call.over() == null;
  }

  /** As a constant, such a default would keep the time of CREATE TABLE for good. */
  private static boolean readsClock(Expression expression) {
    return isClock(expression, CLOCKS) || operands(expression).anyMatch(TableBinder::readsClock);
  }

  private static Stream<Expression> operands(Expression expression) {
    if (expression instanceof Expression.Case choice) {
      return Stream.concat(
          Stream.concat(Stream.ofNullable(choice.subject()), Stream.ofNullable(choice.otherwise())),
          choice.branches().stream().flatMap(branch -> Stream.of(branch.test(), branch.result())));
    }
    if (expression instanceof Expression.Cast cast) {
      return Stream.of(cast.value());
    }
    if (expression instanceof Expression.ArrayLiteral array) {
      return array.elements().stream();
    }
    return expression instanceof Expression.Call call ? call.arguments().stream() : Stream.empty();
  }

  private static Table withOptions(Table plain, List<Option> list) {
    Map<String, Option> given =
        byName(
            list,
            Stream.concat(TABLE_OPTIONS.stream(), PLACEMENT_OPTIONS.stream()).toList(),
            "a table");
    Map<String, String> options = new HashMap<>();
    Table table = plain;
    Option mode = given.get(Table.STORAGE_MODE);
    if (mode != null) {
      String value = mode.text().toLowerCase(Locale.ROOT);
      if (!Set.of("memory", "ssd", "hdd").contains(value)) {
        throw Errors.invalid(mode.position(), "storage_mode is 'memory', 'ssd' or 'hdd'");
      }
      options.put(Table.STORAGE_MODE, value);
    }
    Option history = given.get(Table.KEEP_HISTORY);
    if (history != null
        && Errors.at(history.position(), () -> Option.flag(history.name(), history.text()))) {
      options.put(Table.KEEP_HISTORY, "true");
    }
    Option known = given.get(Table.KNOWN_AT);
    if (known != null) {
      int place = placeOf(table, new Name(known.text(), known.position()));
      TableColumn column = table.columns().get(place);
      if (column.type() != ScalarType.TIMESTAMP && column.type() != ScalarType.BIGINT) {
        throw Errors.invalid(
            known.position(),
            "known_at names a timestamp, or a bigint of epoch milliseconds, and \""
                + column.name()
                + "\" is "
                + column.type());
      }
      options.put(Table.KNOWN_AT, column.name());
      table = notNull(table, place);
    }
    return table.withOptions(options);
  }

  static int placeOf(Table table, Name column) {
    List<String> names = table.columns().stream().map(TableColumn::name).toList();
    int place = names.indexOf(Spelling.of(column.text(), names));
    if (place < 0) {
      throw Errors.invalid(
          column.position(),
          "unknown column \"" + column + "\"" + Suggestions.didYouMean(column.text(), names));
    }
    return place;
  }

  static Table notNull(Table table, int place) {
    List<TableColumn> columns = new ArrayList<>(table.columns());
    columns.set(place, columns.get(place).withNotNull(true));
    return table.withColumns(columns);
  }

  /** Refuses unknown options; {@code owner} names what they belong to. */
  public static Map<String, Option> byName(List<Option> options, List<String> known, String owner) {
    for (Option option : options) {
      if (!known.contains(option.name())) {
        throw Errors.invalid(
            option.position(),
            "unknown option \""
                + option.name()
                + "\" of "
                + owner
                + ", whose options are "
                + String.join(", ", known)
                + Suggestions.didYouMean(option.name(), known));
      }
    }
    return options.stream().collect(Collectors.toMap(Option::name, option -> option));
  }

  /** An index for the table, not yet ready. */
  public Index index(Table table, IndexDefinition definition) {
    Map<String, Option> options = byName(definition.options(), INDEX_OPTIONS, "an index");
    BoundQuery scan = new QueryBinder(environment).scan(table);
    Option key = options.get("key");
    List<String> keys =
        key == null
            ? defaultKey(table)
            : parts(key.value()).stream()
                .map(part -> ExprText.of(indexPart(scan, asColumn(part))))
                .distinct()
                .toList();
    Option ts = options.get("ts");
    Expr time = ts == null ? null : indexPart(scan, asColumn(ts.value()));
    if (time != null && !Exprs.isWholeNumber(time.type())) {
      throw Errors.invalid(
          requireNonNull(ts).position(),
          "the ts of an index is a timestamp or an integer, not " + time.type());
    }
    Index unnamed =
        newIndex(table, keys, time == null ? null : ExprText.of(time), environment.zone());
    String name = definition.name() == null ? unnamed.name() : definition.name().text();
    if (table.indexes().stream().anyMatch(index -> index.name().equals(name))) {
      throw new WindrowException(
          ErrorCode.ALREADY_EXISTS,
          definition.position(),
          "table \"" + table.name() + "\" already has an index \"" + name + "\"");
    }
    Ttl ttl = Ttls.of(options.get("ttl_type"), options.get("ttl"));
    if (ttl.millis() > 0 && (time == null || time.type().width() < Long.BYTES)) {
      environment
          .warnings()
          .add(
              definition.position(),
              time == null
                  ? "an index without TS has no ages, so this TTL removes no row for its age; add TS"
                  : "a TTL takes TS for epoch milliseconds, which no "
                      + time.type()
                      + " holds, so every row is too old at once; use a timestamp");
    }
    return new Index(0, name, keys, unnamed.time(), unnamed.zone(), ttl, false);
  }

  /** An index without a TTL, under a name that the table does not use yet. */
  public static Index newIndex(Table table, List<String> keys, @Nullable String time, ZoneId zone) {
    Set<String> taken = table.indexes().stream().map(Index::name).collect(Collectors.toSet());
    int number = table.indexes().size();
    while (taken.contains("index_" + number)) {
      number++;
    }
    return new Index(0, "index_" + number, keys, time, zone.getId(), Ttl.NONE, false);
  }

  /** A key or the time of an index, over the symbols of a table's scan. */
  public Expr indexPart(BoundQuery scan, Expression part) {
    return Exprs.withoutWidening(binder(scan, "an index").bind(part));
  }

  /** The condition of a DELETE. As in OpenMLDB, {@code k = NULL} there selects the NULL key. */
  public Expr deleteCondition(BoundQuery scan, Expression condition) {
    return binder(scan, "WHERE").condition(withNullKeys(condition));
  }

  /** The condition of an UPDATE. */
  public Expr condition(BoundQuery scan, @Nullable Expression condition) {
    return condition == null ? Expr.Constant.TRUE : binder(scan, "WHERE").condition(condition);
  }

  /**
   * The new value of each column. Unless it is assigned, known_at is left to whoever writes the
   * row.
   */
  public List<Expr> assigned(BoundQuery scan, Statement.Update update) {
    Table table = ((Relation.Scan) scan.relation()).table();
    if (!table.hasPrimaryKey()) {
      throw Errors.invalid(
          update.table().position(),
          "UPDATE needs a table with a PRIMARY KEY; in \""
              + table.name()
              + "\", DELETE the rows and INSERT new ones");
    }
    List<Expr> values = new ArrayList<>(((Relation.Scan) scan.relation()).columns());
    Set<Integer> places = new HashSet<>();
    for (Statement.Assignment assignment : update.assignments()) {
      Name name = assignment.column();
      int place = placeOf(table, name);
      if (!places.add(place)) {
        throw Errors.invalid(name.position(), "column \"" + name + "\" is set twice");
      }
      if (table.primaryKey().contains(place)) {
        throw Errors.invalid(
            name.position(),
            "column \""
                + name
                + "\" is in the primary key; INSERT the row with its new key, and DELETE the old one");
      }
      if (place == table.knownAt() && table.stampsKnownAt()) {
        throw Errors.invalid(
            name.position(),
            "the node sets \"" + name + "\" to the time of the change; leave it out");
      }
      values.set(place, binder(scan, "SET").bind(assignment.value()));
    }
    return values;
  }

  private static Expression withNullKeys(Expression condition) {
    if (condition instanceof Expression.And and) {
      return new Expression.And(
          and.terms().stream().map(TableBinder::withNullKeys).toList(), and.position());
    }
    boolean equalsNull =
        condition instanceof Expression.Call call
            && call.name().equals("=")
            && call.arguments().get(call.arguments().size() - 1)
                instanceof Expression.Literal literal
            && literal.value() == null;
    return equalsNull
        ? new Expression.Is(
            ((Expression.Call) condition).arguments().get(0), null, condition.position())
        : condition;
  }

  private ExpressionBinder binder(BoundQuery scan, String clause) {
    Table table = ((Relation.Scan) scan.relation()).table();
    return ExpressionBinder.forClause(
        environment, Scope.of(scan, table.database().name(), table.name()), clause);
  }

  /**
   * As in OpenMLDB, a table without a key is keyed by its first column that is not floating. An
   * array or a map is passed over.
   */
  private static List<String> defaultKey(Table table) {
    return table.columns().stream()
        .filter(column -> column.type() instanceof ScalarType)
        .sorted(Comparator.comparing(column -> ScalarType.isFloating(column.type())))
        .limit(1)
        .map(column -> SqlText.name(column.name()))
        .toList();
  }

  /** Scripts also name an index's columns in quotes. */
  private static Expression asColumn(Expression expression) {
    return expression instanceof Expression.Literal literal
            && literal.value() instanceof String name
        ? new Expression.ColumnName(List.of(name), literal.position())
        : expression;
  }

  static List<Expression> parts(Expression value) {
    return value instanceof Expression.Row row
        ? row.values()
        : value instanceof Expression.ArrayLiteral array && array.elements().isEmpty()
            ? List.of()
            : List.of(value);
  }
}
