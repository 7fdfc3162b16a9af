package io.windrow.jdbc;

import com.fasterxml.jackson.databind.JsonNode;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Behind a {@link ResultSet}. It holds all its rows. */
final class JdbcResultSet implements Facade.Target {
  private final @Nullable Statement statement;
  private final JdbcColumns columns;
  private final List<? extends List<? extends @Nullable Object>> rows;
  private int row = -1;
  private boolean wasNull;
  private boolean closed;

  private JdbcResultSet(
      @Nullable Statement statement,
      JdbcColumns columns,
      List<? extends List<? extends @Nullable Object>> rows) {
    this.statement = statement;
    this.columns = columns;
    this.rows = rows;
  }

  /** The rows of a reply; at most so many, unless that is 0. */
  static ResultSet of(Statement statement, JsonNode data, int most) {
    List<String> names = new ArrayList<>();
    List<WireType> types = new ArrayList<>();
    data.get("columns").forEach(name -> names.add(name.asText()));
    data.get("schema").forEach(type -> types.add(WireType.named(type.asText())));
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (JsonNode json : data.get("data")) {
      List<@Nullable Object> values = new ArrayList<>();
      types.forEach(
          type ->
              values.add(
                  type.read(
                      json.get(values.size()),
                      data.path("sql_types").path(values.size()).asText())));
      if (most == 0 || rows.size() < most) {
        rows.add(values);
      }
    }
    return Facade.of(
        ResultSet.class, new JdbcResultSet(statement, new JdbcColumns(names, types), rows));
  }

  /**
   * Rows of metadata. {@code header} names the columns; one that ends in # holds numbers. What a
   * row leaves out at its end is NULL.
   */
  static ResultSet of(String header, List<? extends List<? extends @Nullable Object>> rows) {
    List<String> names = List.of(header.split(" ", -1));
    return Facade.of(
        ResultSet.class,
        new JdbcResultSet(
            null,
            new JdbcColumns(
                names.stream().map(name -> name.replace("#", "")).toList(),
                names.stream()
                    .map(name -> name.endsWith("#") ? WireType.INT : WireType.STRING)
                    .toList()),
            rows));
  }

  static ResultSet of(JdbcColumns columns, List<? extends List<? extends @Nullable Object>> rows) {
    return Facade.of(ResultSet.class, new JdbcResultSet(null, columns, rows));
  }

  public boolean next() {
    row = Math.min(row + 1, rows.size());
    return row < rows.size();
  }

  /**
   * An array or a map is JSON text unless the caller asks for its class, which is what older
   * programs expect.
   */
  public @Nullable Object getObject(int column) throws SQLException {
    Object value = value(column);
    return value != null && columns.type(column).isNested() ? value.toString() : value;
  }

  private @Nullable Object value(int column) throws SQLException {
    columns.type(column);
    if (getRow() == 0) {
      throw new SQLException("the result is not at a row", "24000");
    }
    Object value = column <= rows.get(row).size() ? rows.get(row).get(column - 1) : null;
    wasNull = value == null;
    return value;
  }

  public <T> @Nullable T getObject(int column, Class<T> type) throws SQLException {
    Object value = value(column);
    return value == null ? null : type.cast(Conversions.convert(value, type));
  }

  public boolean wasNull() {
    return wasNull;
  }

  public int findColumn(String label) throws SQLException {
    return 1
        + IntStream.range(0, columns.names().size())
            .filter(i -> columns.names().get(i).equalsIgnoreCase(label))
            .findFirst()
            .orElseThrow(
                () -> new SQLException("the result has no column \"" + label + "\"", "42S22"));
  }

  public ResultSetMetaData getMetaData() {
    return Facade.of(ResultSetMetaData.class, columns);
  }

  public int getRow() {
    return row < rows.size() ? row + 1 : 0;
  }

  public boolean isBeforeFirst() {
    return row < 0 && !rows.isEmpty();
  }

  public boolean isAfterLast() {
    return row == rows.size() && !rows.isEmpty();
  }

  public boolean isFirst() {
    return getRow() == 1;
  }

  public boolean isLast() {
    return !rows.isEmpty() && getRow() == rows.size();
  }

  public int getType() {
    return ResultSet.TYPE_FORWARD_ONLY;
  }

  public int getConcurrency() {
    return ResultSet.CONCUR_READ_ONLY;
  }

  public @Nullable Statement getStatement() {
    return statement;
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  public void close() {
    closed = true;
  }

  /** Every getter, by number or by label, converts to the type that it returns. */
  @Override
  public @Nullable Object otherwise(Method method, @Nullable Object[] arguments)
      throws SQLException {
    String name = method.getName();
    if (name.startsWith("get") && arguments.length > 0) {
      int column =
          arguments[0] instanceof String label
              ? findColumn(label)
              : (Integer) Objects.requireNonNull(arguments[0]);
      Class<?> type =
          arguments[arguments.length - 1] instanceof Class<?> wanted
              ? wanted
              : method.getReturnType();
      Object value = type == Object.class ? getObject(column) : value(column);
      return value == null && !type.isPrimitive()
          ? null
          : Conversions.convert(
              value == null ? 0 : value, MethodType.methodType(type).wrap().returnType());
    }
    if (Set.of("rowUpdated", "rowInserted", "rowDeleted").contains(name)) {
      return false;
    }
    return Set.of("getWarnings", "clearWarnings", "setFetchSize").contains(name)
        ? null
        : Facade.Target.super.otherwise(method, arguments);
  }
}
