package io.windrow.api;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.bound.Expr;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.MapType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.core.type.ValueText;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Converts between callers' objects and the carriers of SQL values. Nothing is cut or wrapped. */
final class JavaValues {
  private static final Map<Class<?>, ScalarType> TYPES =
      Map.of(
          Boolean.class,
          ScalarType.BOOL,
          Short.class,
          ScalarType.SMALLINT,
          Integer.class,
          ScalarType.INT,
          Long.class,
          ScalarType.BIGINT,
          Float.class,
          ScalarType.FLOAT,
          Double.class,
          ScalarType.DOUBLE,
          String.class,
          ScalarType.STRING,
          LocalDate.class,
          ScalarType.DATE,
          Instant.class,
          ScalarType.TIMESTAMP);

  private JavaValues() {}

  static Expr.Constant constant(@Nullable Object value) {
    ScalarType type = value == null ? ScalarType.NULL : TYPES.get(value.getClass());
    if (type == null) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA,
          "a parameter cannot be a " + requireNonNull(value).getClass().getName());
    }
    return new Expr.Constant(value == null ? null : carrier(value, type), type);
  }

  static Page rows(Table table, RowLayout layout, List<? extends List<?>> rows) {
    List<TableColumn> columns = table.columns();
    RowWriter writer = new RowWriter(layout);
    ByteSink out = new ByteSink(layout.fixedEnd() * rows.size());
    int number = 0;
    for (List<?> row : rows) {
      number++;
      if (!table.hadWidth(row.size())) {
        throw new WindrowException(
            ErrorCode.INVALID_DATA,
            "row "
                + number
                + " has "
                + row.size()
                + " values, and "
                + columns.size()
                + " are expected");
      }
      for (int i = 0; i < columns.size(); i++) {
        TableColumn column = columns.get(i);
        if (i >= row.size()) {
          writer.writeBoxed(column.defaultValue(), column.type());
          continue;
        }
        Object given = row.get(i);
        Object value = given == null ? null : carrier(given, column.type());
        if (value == null && (given != null || column.notNull())) {
          throw new WindrowException(
              ErrorCode.INVALID_DATA,
              "row "
                  + number
                  + ": column \""
                  + column.name()
                  + "\" is "
                  + column.type()
                  + (column.notNull() ? " NOT NULL" : "")
                  + ", and cannot take "
                  + given);
        }
        writer.writeBoxed(value, column.type());
      }
      writer.finish(out);
    }
    return new Page(out.toArray(), rows.size());
  }

  /** Null if the value does not fit the type. */
  private static @Nullable Object carrier(Object value, ScalarType type) {
    Long whole =
        value instanceof Long || value instanceof Integer || value instanceof Short
            ? Long.valueOf(((Number) value).longValue())
            : null;
    return switch (type) {
      case BOOL, NULL, STRING -> TYPES.get(value.getClass()) == type ? value : null;
      case SMALLINT ->
          whole != null && whole == whole.shortValue() ? Short.valueOf(whole.shortValue()) : null;
      case INT ->
          whole != null && whole == whole.intValue() ? Integer.valueOf(whole.intValue()) : null;
      case BIGINT -> whole;
      case FLOAT ->
          value instanceof Number number
                  && Float.isFinite(number.floatValue()) == Double.isFinite(number.doubleValue())
              ? Float.valueOf(number.floatValue())
              : null;
      case DOUBLE -> value instanceof Number number ? Double.valueOf(number.doubleValue()) : null;
      case DATE -> value instanceof LocalDate date ? ValueText.parseDate(date.toString()) : null;
      case TIMESTAMP ->
          value instanceof Instant instant ? Long.valueOf(instant.toEpochMilli()) : whole;
    };
  }

  static List<@Nullable Object> row(RowLayout layout, byte[] data, int at) {
    List<@Nullable Object> values = layout.decode(data, at);
    for (int i = 0; i < values.size(); i++) {
      values.set(i, object(values.get(i), layout.types().get(i)));
    }
    return Collections.unmodifiableList(values);
  }

  private static @Nullable Object object(@Nullable Object value, Type type) {
    if (value instanceof List<?> list) {
      return list.stream().map(element -> object(element, ((ArrayType) type).element())).toList();
    }
    if (value instanceof Map<?, ?> map) {
      Map<@Nullable Object, @Nullable Object> objects = new LinkedHashMap<>();
      map.forEach(
          (key, mapped) ->
              objects.put(
                  object(key, ((MapType) type).key()), object(mapped, ((MapType) type).value())));
      return Collections.unmodifiableMap(objects);
    }
    return value == null
        ? null
        : type == ScalarType.DATE
            ? LocalDate.ofEpochDay((Integer) value)
            : type == ScalarType.TIMESTAMP ? Instant.ofEpochMilli((Long) value) : value;
  }
}
