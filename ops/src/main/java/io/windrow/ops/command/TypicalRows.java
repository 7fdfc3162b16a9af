package io.windrow.ops.command;

import com.google.common.base.Strings;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.MapType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Stands in for a table without a sample: numbers below a million, strings of 16 characters, arrays
 * and maps of 8 entries, and no NULLs.
 */
final class TypicalRows {
  private static final long NOW = Instant.parse("2025-01-01T00:00:00Z").toEpochMilli();

  /** So few different values give each key many rows. */
  private static final int DIFFERENT_VALUES = 10;

  private static final int ENTRIES = 8;

  private TypicalRows() {}

  static Page of(Table table, int count) {
    RowLayout layout = table.layout();
    return Page.of(
        IntStream.range(0, count)
            .mapToObj(
                row ->
                    layout.encode(
                        table.columns().stream().map(column -> value(column.type(), row)).toList()))
            .toList());
  }

  private static Object value(Type type, int row) {
    return value(type, row, ENTRIES);
  }

  /** Inner arrays and maps are shorter, so that depth does not multiply the size. */
  private static Object value(Type type, int row, int entries) {
    int inner = Math.max(1, entries / 2);
    if (type instanceof ArrayType array) {
      return IntStream.range(0, entries)
          .mapToObj(i -> value(array.element(), row + i, inner))
          .toList();
    }
    if (type instanceof MapType map) {
      Map<Object, Object> values = new LinkedHashMap<>();
      for (int i = 0; i < entries; i++) {
        values.put(value(map.key(), row + i, inner), value(map.value(), row + i, inner));
      }
      return values;
    }
    return scalar((ScalarType) type, row);
  }

  private static Object scalar(ScalarType type, int row) {
    int number = 123_457 + 76_543 * (row % DIFFERENT_VALUES);
    return switch (type) {
      case BOOL, NULL -> row % 2 == 0;
      case SMALLINT -> (short) number;
      case INT -> number;
      case DATE -> 20_000 + row % DIFFERENT_VALUES;
      case BIGINT -> (long) number;
      case TIMESTAMP -> NOW + 1_000_003L * row;
      case FLOAT -> number / 100f;
      case DOUBLE -> number / 100.0;
      case STRING -> Strings.padStart(Integer.toString(number), 16, 'x');
    };
  }
}
