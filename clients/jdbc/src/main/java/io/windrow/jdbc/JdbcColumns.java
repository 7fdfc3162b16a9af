package io.windrow.jdbc;

import java.lang.reflect.Method;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Behind a {@link ResultSetMetaData}. */
record JdbcColumns(List<String> names, List<WireType> types) implements Facade.Target {
  private static final int TEXT_DISPLAY_SIZE = 30;
  private static final int MILLISECOND_DIGITS = 3;

  WireType type(int column) throws SQLException {
    if (column < 1 || column > types.size()) {
      throw new SQLException("the columns are 1 to " + types.size() + ", not " + column, "07009");
    }
    return types.get(column - 1);
  }

  public int getColumnCount() {
    return names.size();
  }

  @Override
  public @Nullable Object otherwise(Method method, @Nullable Object[] arguments)
      throws SQLException {
    int column = (Integer) Objects.requireNonNull(arguments[0]);
    WireType type =
        type(column).isNested() ? WireType.STRING : type(column); // as getObject gives it
    return switch (method.getName()) {
      case "getColumnName", "getColumnLabel" -> names.get(column - 1);
      case "getColumnType" -> type.jdbcType;
      case "getColumnTypeName" -> type.sqlName;
      case "getColumnClassName" -> type.javaClass.getName();
      case "getPrecision" -> type.precision;
      case "getScale" -> type == WireType.TIMESTAMP ? MILLISECOND_DIGITS : 0;
      case "getColumnDisplaySize" -> Math.min(TEXT_DISPLAY_SIZE, type.precision + 4);
      case "isNullable" -> ResultSetMetaData.columnNullableUnknown;
      case "isSigned" -> type.isNumber();
      case "isCaseSensitive" -> type == WireType.STRING;
      case "isSearchable", "isReadOnly" -> true;
      case "getTableName", "getSchemaName", "getCatalogName" -> "";
      default -> false;
    };
  }
}
