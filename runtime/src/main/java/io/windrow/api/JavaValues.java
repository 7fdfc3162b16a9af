package io.windrow.api;

import io.windrow.compiler.bound.Expr;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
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
import java.lang.reflect.Array;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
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
    Type type = typeOf(value, Limits.COLUMN_DEPTH);
    Object carried = value == null ? null : carrier(value, type);
    if (carried == null && value != null) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA, "a parameter of type " + type + " cannot be " + value);
    }
    return new Expr.Constant(carried, type);
  }

  private static Type typeOf(@Nullable Object value, int levels) {
    if (value == null) {
      return ScalarType.NULL;
    }
    if (levels < 0) {
      throw Limits.exceeded("the depth of a parameter's lists and maps", Limits.COLUMN_DEPTH);
    }
    if (value instanceof Map<?, ?> map) {
      return new MapType(typeOfAll(map.keySet(), levels - 1), typeOfAll(map.values(), levels - 1));
    }
    List<?> elements = elements(value);
    Type type =
        elements == null
            ? TYPES.get(value.getClass())
            : new ArrayType(typeOfAll(elements, levels - 1));
    if (type == null) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA, "a parameter cannot be a " + value.getClass().getName());
    }
    return type;
  }

  private static Type typeOfAll(Collection<?> values, int levels) {
    Type type = ScalarType.NULL;
    for (Object value : values) {
      type = shared(type, typeOf(value, levels));
    }
    return type;
  }

  private static Type shared(Type one, Type other) {
    if (one.equals(other) || other == ScalarType.NULL) {
      return one;
    }
    if (one == ScalarType.NULL) {
      return other;
    }
    if (one instanceof ArrayType first && other instanceof ArrayType second) {
      return new ArrayType(shared(first.element(), second.element()));
    }
    if (one instanceof MapType first && other instanceof MapType second) {
      return new MapType(shared(first.key(), second.key()), shared(first.value(), second.value()));
    }
    throw new WindrowException(
        ErrorCode.INVALID_DATA,
        "the elements of a parameter have one type, not both " + one + " and " + other);
  }

  /** Those of a list or of a Java array; null for any other value. */
  private static @Nullable List<?> elements(Object value) {
    if (!value.getClass().isArray()) {
      return value instanceof List<?> list ? list : null;
    }
    List<@Nullable Object> elements = new ArrayList<>();
    for (int i = 0; i < Array.getLength(value); i++) {
      elements.add(Array.get(value, i));
    }
    return elements;
  }

  static Page rows(Table table, RowLayout layout, List<? extends List<?>> rows) {
    List<TableColumn> columns = table.columns();
    RowWriter writer = new RowWriter(layout);
    ByteSink out = new ByteSink(layout.fixedEnd() * rows.size());
    int number = 0;
    long now = System.currentTimeMillis();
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
          writer.writeBoxed(column.defaultAt(now), column.type());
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
  private static @Nullable Object carrier(Object value, Type type) {
    if (type instanceof ScalarType scalar) {
      return scalar(value, scalar);
    }
    if (type instanceof MapType map) {
      return value instanceof Map<?, ?> given ? entries(given, map) : null;
    }
    List<?> given = elements(value);
    if (given == null) {
      return null;
    }
    List<@Nullable Object> elements = new ArrayList<>(given.size());
    for (Object element : given) {
      Object carried = element == null ? null : carrier(element, ((ArrayType) type).element());
      if (carried == null && element != null) {
        return null;
      }
      elements.add(carried);
    }
    return elements;
  }

  private static @Nullable Object entries(Map<?, ?> given, MapType type) {
    Map<Object, @Nullable Object> entries = new LinkedHashMap<>();
    for (Map.Entry<?, ?> entry : given.entrySet()) {
      Object key = entry.getKey() == null ? null : carrier(entry.getKey(), type.key());
      Object value = entry.getValue() == null ? null : carrier(entry.getValue(), type.value());
      if (key == null || entries.containsKey(key) || (value == null && entry.getValue() != null)) {
        return null;
      }
      entries.put(key, value);
    }
    return entries;
  }

  private static @Nullable Object scalar(Object value, ScalarType type) {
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
