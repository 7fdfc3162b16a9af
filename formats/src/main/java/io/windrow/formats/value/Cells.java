package io.windrow.formats.value;

import com.google.common.base.CharMatcher;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.function.scalar.Conversions;
import io.windrow.core.row.ValueWriter;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.formats.option.FileOptions;
import java.time.ZoneId;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes text as a value of one column, or throws {@link BadValue}. Thread-safe. */
public final class Cells {
  private static final Set<String> GAPS = Set.of("NaN", "nan", "NaT", "<NA>", "None", "NA", "\\N");

  private final Numbers numbers;
  private final Times times;
  private final ZoneId zone;

  private final TableColumn column;
  private final Instants instants;

  /** A file with semicolons most likely has decimal commas. */
  public Cells(TableColumn column, FileOptions options, boolean semicolons, Notices notices) {
    this.column = column;
    numbers = new Numbers(options, semicolons);
    times = new Times(options);
    zone = options.zone();
    instants = new Instants(column.name(), options, notices);
  }

  /** Whether the text is what pandas, R or MySQL write for a missing value. */
  static boolean isGap(String text) {
    return text.length() <= 4 && text.charAt(0) > '9' && GAPS.contains(text);
  }

  private static boolean isMissing(String text, Type type) {
    if (type == ScalarType.STRING) {
      return false;
    }
    return text.isEmpty()
        || (isGap(text) && !(ScalarType.isFloating(type) && text.equalsIgnoreCase("nan")));
  }

  /**
   * A string is taken as it is. Around other values spaces mean nothing, and a gap is NULL, except
   * that a floating NaN stays one. An array or a map is JSON.
   */
  public void write(@Nullable String cell, ValueWriter out) {
    Type type = column.type();
    String text =
        cell == null || type == ScalarType.STRING ? cell : CharMatcher.whitespace().trimFrom(cell);
    if (text == null || isMissing(text, type)) {
      writeNull(column, out);
      return;
    }
    if (type instanceof ScalarType scalar) {
      write(text, scalar, out);
      return;
    }
    Object nested = JsonReading.read(text, type, zone);
    if (nested == null) {
      writeNull(column, out);
    } else {
      out.writeBoxed(nested, type);
    }
  }

  private void write(String text, ScalarType type, ValueWriter out) {
    switch (type) {
      case STRING -> out.writeString(text);
      case SMALLINT ->
          out.writeShort((short) numbers.whole(text, type, Short.MIN_VALUE, Short.MAX_VALUE));
      case INT ->
          out.writeInt((int) numbers.whole(text, type, Integer.MIN_VALUE, Integer.MAX_VALUE));
      case BIGINT -> out.writeLong(numbers.whole(text, type, Long.MIN_VALUE, Long.MAX_VALUE));
      case FLOAT -> out.writeFloat((float) numbers.floating(text, type));
      case DOUBLE -> out.writeDouble(numbers.floating(text, type));
      case DATE -> out.writeInt(times.date(text));
      case TIMESTAMP -> out.writeLong(times.timestamp(text, instants));
      case BOOL, NULL -> {
        Boolean value =
            Conversions.toBool(
                text.equals("1.0") || text.equals("0.0") ? text.substring(0, 1) : text);
        if (value == null) {
          throw BadValue.notA(type, text);
        }
        out.writeBoolean(value);
      }
    }
  }

  public static void writeNull(TableColumn column, ValueWriter out) {
    if (column.notNull()) {
      throw new BadValue("the column is NOT NULL, and has no value here");
    }
    out.writeNull();
  }

  /** For a column that the file does not have. */
  public static void writeDefault(TableColumn column, ValueWriter out) {
    if (column.defaultValue() == null) {
      writeNull(column, out);
    } else {
      out.writeBoxed(column.defaultValue(), column.type());
    }
  }
}
