package io.windrow.core.type;

import io.windrow.core.error.Limits;
import java.util.Locale;
import java.util.Optional;

/** The type of a column or an expression. {@code toString} gives its name in SQL. */
public sealed interface Type permits ScalarType, ArrayType, MapType {
  /** The Java class of a value: primitive where possible. A boxed value is of its wrapper class. */
  Class<?> carrier();

  /** Bytes in the fixed part of a row, or 0 for a type of variable length. */
  default int width() {
    return 0;
  }

  /** Reads what {@code toString} gives. A scalar type may have any of its names. */
  static Optional<Type> named(String name) {
    return named(name, Limits.JSON_DEPTH);
  }

  private static Optional<Type> named(String name, int levels) {
    String text = name.strip().toLowerCase(Locale.ROOT);
    int open = text.indexOf('<');
    if (open < 0) {
      return text.equals("null")
          ? Optional.of(ScalarType.NULL)
          : ScalarType.named(text).map(Type.class::cast);
    }
    if (levels == 0 || !text.endsWith(">")) {
      return Optional.empty();
    }
    String inner = text.substring(open + 1, text.length() - 1);
    if (text.startsWith("array<")) {
      return named(inner, levels - 1).map(ArrayType::new);
    }
    int depth = 0;
    for (int i = 0; text.startsWith("map<") && i < inner.length(); i++) {
      char next = inner.charAt(i);
      depth += next == '<' ? 1 : next == '>' ? -1 : 0;
      if (next == ',' && depth == 0) {
        Optional<Type> value = named(inner.substring(i + 1), levels - 1);
        return named(inner.substring(0, i), levels - 1)
            .flatMap(key -> value.map(mapped -> new MapType(key, mapped)));
      }
    }
    return Optional.empty();
  }
}
