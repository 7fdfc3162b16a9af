package io.windrow.core.type;

/** The type of a column or an expression. {@code toString} gives its name in SQL. */
public sealed interface Type permits ScalarType, ArrayType, MapType {
  /** The Java class of a value: primitive where possible. A boxed value is of its wrapper class. */
  Class<?> carrier();

  /** Bytes in the fixed part of a row, or 0 for a type of variable length. */
  default int width() {
    return 0;
  }
}
