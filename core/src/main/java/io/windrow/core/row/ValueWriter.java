package io.windrow.core.row;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import org.jspecify.annotations.Nullable;

/** Takes the values of a row or a key, one after another, each in its type's carrier. */
public abstract class ValueWriter {
  public abstract void writeNull();

  public void writeBoolean(boolean value) {
    writeLong(value ? 1 : 0);
  }

  public void writeShort(short value) {
    writeLong(value);
  }

  public void writeInt(int value) {
    writeLong(value);
  }

  public abstract void writeLong(long value);

  public void writeFloat(float value) {
    writeDouble(value);
  }

  public abstract void writeDouble(double value);

  /** Writes a value of variable length that is encoded already; a string as UTF-8. */
  public abstract void writeBytes(byte[] data, int from, int length);

  public final void writeString(String value) {
    byte[] utf8 = value.getBytes(UTF_8);
    writeBytes(utf8, 0, utf8.length);
  }

  public final void writeBoxed(@Nullable Object value, Type type) {
    if (value == null) {
      writeNull();
    } else if (type instanceof ScalarType scalar) {
      switch (scalar) {
        case BOOL, NULL -> writeBoolean((Boolean) value);
        case SMALLINT -> writeShort((Short) value);
        case INT, DATE -> writeInt((Integer) value);
        case BIGINT, TIMESTAMP -> writeLong((Long) value);
        case FLOAT -> writeFloat((Float) value);
        case DOUBLE -> writeDouble((Double) value);
        case STRING -> writeString((String) value);
      }
    } else {
      byte[] encoded = NestedValues.encode(value, type);
      writeBytes(encoded, 0, encoded.length);
    }
  }

  /** Copies a variable field that is not NULL, without decoding it. */
  public final void copyVariable(byte[] data, int at, int fixedEnd, int rank, int variableCount) {
    int start = RowLayout.boundary(data, at, fixedEnd, rank, variableCount);
    writeBytes(
        data, start, RowLayout.boundary(data, at, fixedEnd, rank + 1, variableCount) - start);
  }

  /** Copies any column of an encoded row. */
  public final void copy(RowLayout layout, byte[] data, int at, int column) {
    Type type = layout.types().get(column);
    int place = layout.place(column);
    if (RowLayout.isNull(data, at, column)) {
      writeNull();
    } else if (type.width() == 0) {
      copyVariable(data, at, layout.fixedEnd(), place, layout.variableCount());
    } else {
      switch ((ScalarType) type) {
        case SMALLINT -> writeShort(Bytes.getShort(data, at + place));
        case INT, DATE -> writeInt(Bytes.getInt(data, at + place));
        case BIGINT, TIMESTAMP -> writeLong(Bytes.getLong(data, at + place));
        case FLOAT -> writeFloat(Bytes.getFloat(data, at + place));
        case DOUBLE -> writeDouble(Bytes.getDouble(data, at + place));
        default -> writeBoolean(Bytes.getBoolean(data, at + place));
      }
    }
  }
}
