package io.windrow.core.type;

import java.util.Locale;
import java.util.Optional;

/** The nine types of single values, and the type of a bare {@code NULL}. */
public enum ScalarType implements Type {
  BOOL(boolean.class, 1, "Bool"),
  SMALLINT(short.class, 2, "Int16"),
  INT(int.class, 4, "Int32"),
  BIGINT(long.class, 8, "Int64"),
  FLOAT(float.class, 4, "Float"),
  DOUBLE(double.class, 8, "Double"),
  STRING(String.class, 0, "String"),
  /** Days since 1970-01-01. */
  DATE(int.class, 4, "Date"),
  /** Milliseconds since 1970-01-01T00:00Z. */
  TIMESTAMP(long.class, 8, "Timestamp"),
  /** Has no value but NULL, and converts to every type. No table has a column of it. */
  NULL(boolean.class, 1, "Bool");

  private final Class<?> carrier;
  private final int width;
  private final String wireName;

  ScalarType(Class<?> carrier, int width, String wireName) {
    this.carrier = carrier;
    this.width = width;
    this.wireName = wireName;
  }

  /** The type with this name in SQL or in the HTTP API, in any case. */
  public static Optional<ScalarType> named(String name) {
    return Optional.ofNullable(
        switch (name.toLowerCase(Locale.ROOT)) {
          case "bool", "boolean" -> BOOL;
          case "smallint", "int16", "i16" -> SMALLINT;
          case "int", "integer", "int32", "i32" -> INT;
          case "bigint", "int64", "i64" -> BIGINT;
          case "float", "float32" -> FLOAT;
          case "double", "float64" -> DOUBLE;
          case "string", "varchar" -> STRING;
          case "date" -> DATE;
          case "timestamp" -> TIMESTAMP;
          default -> null;
        });
  }

  @Override
  public Class<?> carrier() {
    return carrier;
  }

  @Override
  public int width() {
    return width;
  }

  /** The name in the HTTP API, such as {@code Int32}. */
  public String wireName() {
    return wireName;
  }

  public static boolean isInteger(Type type) {
    return type == SMALLINT || type == INT || type == BIGINT;
  }

  public static boolean isFloating(Type type) {
    return type == FLOAT || type == DOUBLE;
  }

  public static boolean isNumeric(Type type) {
    return isInteger(type) || isFloating(type);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
