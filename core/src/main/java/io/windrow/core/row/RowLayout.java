package io.windrow.core.row;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.windrow.core.type.Column;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where the columns of a list of types lie in an encoded row.
 *
 * <pre>
 * format version (1) | schema version (1) | row size (4) | NULL bitmap | fixed fields
 *   | one start offset per variable field | variable fields
 * </pre>
 *
 * <p>An offset takes the fewest bytes, 1 to 4, that can hold the row's size. A variable field ends
 * where the next starts. Fields that are NULL are zero or empty, so equal rows have equal bytes.
 */
public final class RowLayout {
  public static final int FORMAT_VERSION = 1;
  public static final int HEADER_BYTES = 6;
  static final int SIZE_AT = 2;

  private final List<Type> types;
  private final int version;
  private final int[] places;
  private final int fixedEnd;
  private final int variableCount;

  /** The layout of rows that belong to no table, or to the first version of one. */
  public RowLayout(List<? extends Type> types) {
    this(types, 1);
  }

  public RowLayout(List<? extends Type> types, int version) {
    this.types = List.copyOf(types);
    this.version = version;
    places = new int[types.size()];
    int end = HEADER_BYTES + (types.size() + 7) / 8;
    int variables = 0;
    for (int column = 0; column < places.length; column++) {
      int width = types.get(column).width();
      places[column] = width == 0 ? variables++ : end;
      end += width;
    }
    fixedEnd = end;
    variableCount = variables;
  }

  public static RowLayout of(List<Column> columns) {
    return new RowLayout(columns.stream().map(Column::type).toList());
  }

  public List<Type> types() {
    return types;
  }

  public int version() {
    return version;
  }

  /** A fixed column's distance from the row's start, or a variable column's rank among its kind. */
  public int place(int column) {
    return places[column];
  }

  /** The distance from the row's start to the offsets of its variable fields. */
  public int fixedEnd() {
    return fixedEnd;
  }

  public int variableCount() {
    return variableCount;
  }

  public static int size(byte[] data, int at) {
    return Bytes.getInt(data, at + SIZE_AT);
  }

  public static int schemaVersion(byte[] data, int at) {
    return data[at + 1] & 0xFF;
  }

  public static boolean isNull(byte[] data, int at, int column) {
    return (data[at + HEADER_BYTES + (column >>> 3)] & (1 << (column & 7))) != 0;
  }

  static int offsetWidth(int rowSize) {
    return rowSize <= 0xFF ? 1 : rowSize <= 0xFFFF ? 2 : rowSize <= 0xFFFFFF ? 3 : 4;
  }

  /** Where in {@code data} the variable field of this rank starts; past the last, the row's end. */
  static int boundary(byte[] data, int at, int fixedEnd, int rank, int variableCount) {
    int size = size(data, at);
    if (rank == variableCount) {
      return at + size;
    }
    int width = offsetWidth(size);
    int from = at + fixedEnd + rank * width;
    int offset = data[from] & 0xFF;
    for (int i = 1; i < width; i++) {
      offset |= (data[from + i] & 0xFF) << (8 * i);
    }
    return at + offset;
  }

  /** Reads a string whose place is known beforehand, as it is in generated code. */
  public static String getString(byte[] data, int at, int fixedEnd, int rank, int variableCount) {
    int start = boundary(data, at, fixedEnd, rank, variableCount);
    int end = boundary(data, at, fixedEnd, rank + 1, variableCount);
    return new String(data, start, end - start, UTF_8);
  }

  /** Reads an array or a map in the same way. */
  public static Object getNested(
      byte[] data, int at, int fixedEnd, int rank, int variableCount, Type type) {
    return NestedValues.decode(data, boundary(data, at, fixedEnd, rank, variableCount), type);
  }

  /** Where in {@code data} the bytes of a variable column start. */
  public int start(byte[] data, int at, int column) {
    return boundary(data, at, fixedEnd, places[column], variableCount);
  }

  /** Where in {@code data} the bytes of a variable column end. */
  public int end(byte[] data, int at, int column) {
    return boundary(data, at, fixedEnd, places[column] + 1, variableCount);
  }

  /** The boxed value of a column. */
  public @Nullable Object get(byte[] data, int at, int column) {
    if (isNull(data, at, column)) {
      return null;
    }
    if (!(types.get(column) instanceof ScalarType scalar)) {
      return NestedValues.decode(data, start(data, at, column), types.get(column));
    }
    int field = at + places[column];
    return switch (scalar) {
      case BOOL, NULL -> Bytes.getBoolean(data, field);
      case SMALLINT -> Bytes.getShort(data, field);
      case INT, DATE -> Bytes.getInt(data, field);
      case BIGINT, TIMESTAMP -> Bytes.getLong(data, field);
      case FLOAT -> Bytes.getFloat(data, field);
      case DOUBLE -> Bytes.getDouble(data, field);
      case STRING -> getString(data, at, fixedEnd, places[column], variableCount);
    };
  }

  /** All boxed values of a row. */
  public List<@Nullable Object> decode(byte[] data, int at) {
    List<@Nullable Object> values = new ArrayList<>(places.length);
    for (int column = 0; column < places.length; column++) {
      values.add(get(data, at, column));
    }
    return values;
  }

  /** A row of boxed values, each of its column's carrier. */
  public byte[] encode(List<? extends @Nullable Object> values) {
    RowWriter writer = new RowWriter(this);
    for (int column = 0; column < places.length; column++) {
      writer.writeBoxed(values.get(column), types.get(column));
    }
    return writer.finish();
  }

  /** The row whose every column is NULL. */
  public byte[] nullRow() {
    RowWriter writer = new RowWriter(this);
    for (int column = 0; column < places.length; column++) {
      writer.writeNull();
    }
    return writer.finish();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RowLayout that && version == that.version && types.equals(that.types);
  }

  @Override
  public int hashCode() {
    return 31 * types.hashCode() + version;
  }

  @Override
  public String toString() {
    return "v" + version + types;
  }
}
