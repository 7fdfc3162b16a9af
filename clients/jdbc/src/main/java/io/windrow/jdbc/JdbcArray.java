package io.windrow.jdbc;

import com.fasterxml.jackson.databind.JsonNode;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An array of a result or of a parameter. Its text is JSON. */
final class JdbcArray implements Array {
  private final String elementType;
  private final @Nullable Object[] elements;
  private final JsonNode json;

  JdbcArray(String elementType, @Nullable Object[] elements, JsonNode json) {
    this.elementType = elementType;
    this.elements = elements;
    this.json = json;
  }

  static JdbcArray read(JsonNode json, String elementType) {
    WireType type = WireType.ofSql(elementType);
    @Nullable Object[] elements =
        (Object[]) java.lang.reflect.Array.newInstance(type.javaClass, json.size());
    for (int i = 0; i < elements.length; i++) {
      elements[i] = type.read(json.get(i), elementType);
    }
    return new JdbcArray(elementType, elements, json);
  }

  Parameter asParameter() {
    return new Parameter("array<" + elementType + ">", json);
  }

  @Override
  public String getBaseTypeName() {
    return elementType;
  }

  @Override
  public int getBaseType() {
    return WireType.ofSql(elementType).jdbcType;
  }

  @Override
  public Object getArray() {
    return elements.clone();
  }

  @Override
  public Object getArray(Map<String, Class<?>> unused) {
    return getArray();
  }

  @Override
  public Object getArray(long index, int count) throws SQLException {
    return Arrays.copyOfRange(elements, start(index, count), end(index, count));
  }

  @Override
  public Object getArray(long index, int count, Map<String, Class<?>> unused) throws SQLException {
    return getArray(index, count);
  }

  @Override
  public ResultSet getResultSet() throws SQLException {
    return getResultSet(1, elements.length);
  }

  @Override
  public ResultSet getResultSet(Map<String, Class<?>> unused) throws SQLException {
    return getResultSet();
  }

  @Override
  public ResultSet getResultSet(long index, int count) throws SQLException {
    return JdbcResultSet.of(
        new JdbcColumns(
            List.of("INDEX", "VALUE"), List.of(WireType.INT, WireType.ofSql(elementType))),
        IntStream.range(start(index, count), end(index, count))
            .mapToObj(i -> Arrays.<@Nullable Object>asList(i + 1, elements[i]))
            .toList());
  }

  @Override
  public ResultSet getResultSet(long index, int count, Map<String, Class<?>> unused)
      throws SQLException {
    return getResultSet(index, count);
  }

  private int start(long index, int count) throws SQLException {
    if (index < 1 || index > elements.length + 1L || count < 0) {
      throw new SQLException(
          "the elements are 1 to " + elements.length + ", not " + count + " from " + index,
          "2202E");
    }
    return (int) index - 1;
  }

  private int end(long index, int count) {
    return (int) Math.min(elements.length, index - 1 + count);
  }

  @Override
  public void free() {}

  @Override
  public String toString() {
    return json.toString();
  }
}
