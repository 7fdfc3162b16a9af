package io.windrow.compiler.parse;

import static java.util.stream.Collectors.joining;

import io.windrow.core.type.ArrayType;
import io.windrow.core.type.MapType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.core.type.ValueText;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes names and values as SQL that reads back as the same name or value, whatever they hold. */
public final class SqlText {
  private static final Pattern PLAIN = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");

  private SqlText() {}

  public static String name(String name) {
    return PLAIN.matcher(name).matches() && !Tokens.isReserved(name)
        ? name
        : "`" + name.replace("`", "``") + "`";
  }

  public static String string(String text) {
    return "'"
        + text.replace("\\", "\\\\").replace("'", "\\'").replace("\n", "\\n").replace("\r", "\\r")
        + "'";
  }

  /** An expression of exactly this type and boxed value, in any time zone. */
  public static String value(@Nullable Object value, Type type) {
    if (value == null) {
      return type == ScalarType.NULL ? "NULL" : "CAST(NULL AS " + type + ")";
    }
    if (type instanceof ArrayType array) {
      return ((List<?>) value)
          .stream().map(e -> value(e, array.element())).collect(joining(", ", "[", "]"));
    }
    if (type instanceof MapType map) {
      return ((Map<?, ?>) value)
          .entrySet().stream()
              .map(e -> value(e.getKey(), map.key()) + ", " + value(e.getValue(), map.value()))
              .collect(joining(", ", "map(", ")"));
    }
    String text =
        type == ScalarType.TIMESTAMP ? value.toString() : ValueText.of(value, type, ZoneOffset.UTC);
    boolean finite = !(value instanceof Number number) || Double.isFinite(number.doubleValue());
    return switch ((ScalarType) type) {
      case BOOL, INT, NULL -> text;
      case BIGINT -> text + "L";
      case FLOAT -> finite ? text + "f" : "float('" + text + "')";
      case DOUBLE -> finite ? text : "double('" + text + "')";
      case STRING -> string(text);
      case DATE -> "date('" + text + "')";
      case SMALLINT, TIMESTAMP -> type + "(" + text + ")";
    };
  }
}
