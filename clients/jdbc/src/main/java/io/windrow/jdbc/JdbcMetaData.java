package io.windrow.jdbc;

import com.fasterxml.jackson.databind.JsonNode;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.RowIdLifetime;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Behind a {@link DatabaseMetaData}. A database is a catalog, and there are no schemas. */
record JdbcMetaData(JdbcConnection connection) implements Facade.Target {
  private static final String VERSION =
      WindrowDriver.MAJOR_VERSION + "." + WindrowDriver.MINOR_VERSION;

  /** The questions whose answer is yes. To all others it is no. */
  private static final Set<String> TRUE =
      Set.of(
          "allTablesAreSelectable",
          "isCatalogAtStart",
          "nullPlusNonNullIsNull",
          "nullsAreSortedLow",
          "supportsAlterTableWithAddColumn",
          "supportsBatchUpdates",
          "supportsCatalogsInDataManipulation",
          "supportsCatalogsInIndexDefinitions",
          "supportsCatalogsInTableDefinitions",
          "supportsColumnAliasing",
          "supportsExpressionsInOrderBy",
          "supportsGroupBy",
          "supportsLikeEscapeClause",
          "supportsLimitedOuterJoins",
          "supportsMixedCaseIdentifiers",
          "supportsMixedCaseQuotedIdentifiers",
          "supportsNonNullableColumns",
          "supportsOuterJoins",
          "supportsStoredProcedures",
          "supportsTableCorrelationNames",
          "supportsUnion",
          "supportsUnionAll");

  /** Other texts are empty, and other numbers 0, which for a limit means none. */
  private static final Map<String, Object> FACTS =
      Map.ofEntries(
          Map.entry("getDatabaseProductName", "Windrow"),
          Map.entry("getDatabaseProductVersion", VERSION),
          Map.entry("getDriverName", "Windrow JDBC"),
          Map.entry("getDriverVersion", VERSION),
          Map.entry("getDriverMajorVersion", WindrowDriver.MAJOR_VERSION),
          Map.entry("getDriverMinorVersion", WindrowDriver.MINOR_VERSION),
          Map.entry("getJDBCMajorVersion", 4),
          Map.entry("getJDBCMinorVersion", 2),
          Map.entry("getIdentifierQuoteString", "`"),
          Map.entry("getSearchStringEscape", "\\"),
          Map.entry("getCatalogSeparator", "."),
          Map.entry("getCatalogTerm", "database"),
          Map.entry(
              "getSQLKeywords",
              "DEPLOY,DEPLOYMENT,INSTANCE_NOT_IN_WINDOW,MAXSIZE,OPTIONS,ROWS_RANGE"),
          Map.entry("getSQLStateType", DatabaseMetaData.sqlStateSQL),
          Map.entry("getResultSetHoldability", ResultSet.HOLD_CURSORS_OVER_COMMIT),
          Map.entry("getRowIdLifetime", RowIdLifetime.ROWID_UNSUPPORTED));

  public Connection getConnection() {
    return connection.facade;
  }

  public String getURL() {
    return connection.url;
  }

  public boolean supportsResultSetType(int type) {
    return type == ResultSet.TYPE_FORWARD_ONLY;
  }

  public boolean supportsResultSetConcurrency(int type, int concurrency) {
    return supportsResultSetType(type) && concurrency == ResultSet.CONCUR_READ_ONLY;
  }

  public boolean supportsTransactionIsolationLevel(int level) {
    return level == Connection.TRANSACTION_NONE;
  }

  private static Stream<JsonNode> elements(JsonNode array) {
    return StreamSupport.stream(array.spliterator(), false);
  }

  private List<String> databases() throws SQLException {
    return elements(connection.client.get("dbs").path("dbs"))
        .map(JsonNode::asText)
        .sorted()
        .toList();
  }

  private List<JsonNode> tables(@Nullable String catalog, Predicate<String> name)
      throws SQLException {
    List<JsonNode> tables = new ArrayList<>();
    for (String database : databases()) {
      if (catalog == null || catalog.equals(database)) {
        elements(connection.client.get("dbs", database, "tables").path("tables"))
            .filter(table -> name.test(table.get("name").asText()))
            .sorted(Comparator.comparing(table -> table.get("name").asText()))
            .forEach(tables::add);
      }
    }
    return tables;
  }

  private static Predicate<String> like(@Nullable String pattern) {
    return Pattern.compile(
            Pattern.compile("(?s)\\\\?.")
                .matcher(pattern == null ? "%" : pattern)
                .replaceAll(
                    part ->
                        Matcher.quoteReplacement(
                            part.group().equals("%")
                                ? ".*"
                                : part.group().equals("_")
                                    ? "."
                                    : Pattern.quote(
                                        part.group().replaceFirst("(?s)^\\\\(?=.)", "")))),
            Pattern.DOTALL)
        .asMatchPredicate();
  }

  /** A row that starts with the table's catalog, schema and name. */
  private static List<@Nullable Object> about(JsonNode table, @Nullable Object... rest) {
    List<@Nullable Object> row =
        new ArrayList<>(Arrays.asList(table.get("db").asText(), null, table.get("name").asText()));
    row.addAll(Arrays.asList(rest));
    return row;
  }

  public ResultSet getCatalogs() throws SQLException {
    return JdbcResultSet.of("TABLE_CAT", databases().stream().map(List::of).toList());
  }

  public ResultSet getTableTypes() {
    return JdbcResultSet.of("TABLE_TYPE", List.of(List.of("TABLE")));
  }

  public ResultSet getTables(
      @Nullable String catalog,
      @Nullable String schema,
      @Nullable String name,
      String @Nullable [] types)
      throws SQLException {
    return JdbcResultSet.of(
        "TABLE_CAT TABLE_SCHEM TABLE_NAME TABLE_TYPE REMARKS TYPE_CAT TYPE_SCHEM TYPE_NAME SELF_REFERENCING_COL_NAME REF_GENERATION",
        tables(catalog, like(name)).stream()
            .filter(table -> types == null || Arrays.asList(types).contains("TABLE"))
            .map(table -> about(table, "TABLE", table.get("storage_mode").asText()))
            .toList());
  }

  public ResultSet getColumns(
      @Nullable String catalog,
      @Nullable String schema,
      @Nullable String tableName,
      @Nullable String columnName)
      throws SQLException {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (JsonNode table : tables(catalog, like(tableName))) {
      List<JsonNode> columns =
          Stream.concat(
                  elements(table.get("column_desc")), elements(table.get("added_column_desc")))
              .toList();
      for (int i = 0; i < columns.size(); i++) {
        String name = columns.get(i).get("name").asText();
        WireType type = WireType.named(columns.get(i).get("data_type").asText());
        boolean notNull = columns.get(i).get("not_null").asBoolean();
        if (like(columnName).test(name)) {
          rows.add(
              about(
                  table,
                  name,
                  type.jdbcType,
                  columns.get(i).path("sql_type").asText(type.sqlName),
                  type.precision,
                  null,
                  null,
                  10,
                  notNull ? DatabaseMetaData.columnNoNulls : DatabaseMetaData.columnNullable,
                  null,
                  null,
                  null,
                  null,
                  null,
                  i + 1,
                  notNull ? "NO" : "YES",
                  null,
                  null,
                  null,
                  null,
                  "NO",
                  "NO"));
        }
      }
    }
    return JdbcResultSet.of(
        "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME DATA_TYPE# TYPE_NAME COLUMN_SIZE# BUFFER_LENGTH# DECIMAL_DIGITS# NUM_PREC_RADIX# NULLABLE# REMARKS COLUMN_DEF SQL_DATA_TYPE#"
            + " SQL_DATETIME_SUB# CHAR_OCTET_LENGTH# ORDINAL_POSITION# IS_NULLABLE SCOPE_CATALOG SCOPE_SCHEMA SCOPE_TABLE SOURCE_DATA_TYPE# IS_AUTOINCREMENT IS_GENERATEDCOLUMN",
        rows);
  }

  public ResultSet getIndexInfo(
      @Nullable String catalog,
      @Nullable String schema,
      String tableName,
      boolean unique,
      boolean approximate)
      throws SQLException {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (JsonNode table : unique ? List.<JsonNode>of() : tables(catalog, tableName::equals)) {
      for (JsonNode index : table.get("column_key")) {
        List<JsonNode> parts =
            Stream.concat(elements(index.get("col_name")), Stream.ofNullable(index.get("ts_name")))
                .toList();
        IntStream.range(0, parts.size())
            .forEach(
                i ->
                    rows.add(
                        about(
                            table,
                            true,
                            null,
                            index.get("index_name").asText(),
                            DatabaseMetaData.tableIndexOther,
                            i + 1,
                            parts.get(i).asText())));
      }
    }
    return JdbcResultSet.of(
        "TABLE_CAT TABLE_SCHEM TABLE_NAME NON_UNIQUE INDEX_QUALIFIER INDEX_NAME TYPE# ORDINAL_POSITION# COLUMN_NAME ASC_OR_DESC CARDINALITY# PAGES# FILTER_CONDITION",
        rows);
  }

  public ResultSet getPrimaryKeys(
      @Nullable String catalog, @Nullable String schema, String tableName) throws SQLException {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (JsonNode table : tables(catalog, tableName::equals)) {
      List<String> key = elements(table.path("primary_key")).map(JsonNode::asText).toList();
      key.stream()
          .sorted()
          .forEach(
              column ->
                  rows.add(
                      about(
                          table,
                          column,
                          key.indexOf(column) + 1,
                          table.at("/column_key/0/index_name").asText())));
    }
    return JdbcResultSet.of("TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME KEY_SEQ# PK_NAME", rows);
  }

  public ResultSet getTypeInfo() {
    return JdbcResultSet.of(
        "TYPE_NAME DATA_TYPE# PRECISION# LITERAL_PREFIX LITERAL_SUFFIX CREATE_PARAMS NULLABLE# CASE_SENSITIVE SEARCHABLE# UNSIGNED_ATTRIBUTE FIXED_PREC_SCALE AUTO_INCREMENT"
            + " LOCAL_TYPE_NAME MINIMUM_SCALE# MAXIMUM_SCALE# SQL_DATA_TYPE# SQL_DATETIME_SUB# NUM_PREC_RADIX#",
        Arrays.stream(WireType.values())
            .sorted(Comparator.comparingInt(type -> type.jdbcType))
            .map(
                type ->
                    Arrays.<@Nullable Object>asList(
                        type.sqlName,
                        type.jdbcType,
                        type.precision,
                        null,
                        null,
                        null,
                        DatabaseMetaData.typeNullable,
                        type == WireType.STRING,
                        DatabaseMetaData.typeSearchable,
                        false,
                        false,
                        false))
            .toList());
  }

  /** Every other listing, of foreign keys, schemas, procedures and so on, is empty. */
  @Override
  public Object otherwise(Method method, @Nullable Object[] arguments) {
    Class<?> type = method.getReturnType();
    return FACTS.getOrDefault(
        method.getName(),
        type == boolean.class
            ? (Object) TRUE.contains(method.getName())
            : type == ResultSet.class
                ? JdbcResultSet.of("TABLE_CAT TABLE_SCHEM TABLE_NAME", List.of())
                : type == String.class ? "" : type == long.class ? (Object) 0L : (Object) 0);
  }
}
