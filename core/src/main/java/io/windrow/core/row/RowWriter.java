package io.windrow.core.row;

import io.windrow.core.error.Limits;
import java.util.Arrays;

/** Encodes rows of one layout: write every column in order, then finish. It is reusable. */
public final class RowWriter extends ValueWriter {
  private final RowLayout layout;
  private final byte[] fixed;
  private final int[] variableStarts;
  private final ByteSink variable;
  private int column;

  public RowWriter(RowLayout layout) {
    this.layout = layout;
    fixed = new byte[layout.fixedEnd()];
    fixed[0] = RowLayout.FORMAT_VERSION;
    fixed[1] = (byte) layout.version();
    variableStarts = new int[layout.variableCount()];
    variable = new ByteSink(16 * layout.variableCount());
  }

  public RowLayout layout() {
    return layout;
  }

  @Override
  public void writeNull() {
    fixed[RowLayout.HEADER_BYTES + (column >>> 3)] |= (byte) (1 << (column & 7));
    if (layout.types().get(column).width() == 0) {
      variableStarts[layout.place(column)] = variable.size();
    }
    column++;
  }

  @Override
  public void writeBoolean(boolean value) {
    fixed[layout.place(column++)] = (byte) (value ? 1 : 0);
  }

  @Override
  public void writeShort(short value) {
    Bytes.putShort(fixed, layout.place(column++), value);
  }

  @Override
  public void writeInt(int value) {
    Bytes.putInt(fixed, layout.place(column++), value);
  }

  @Override
  public void writeLong(long value) {
    Bytes.putLong(fixed, layout.place(column++), value);
  }

  // Processors differ in the NaN that they produce, so every NaN is stored as the canonical one.
  @Override
  public void writeFloat(float value) {
    writeInt(Float.floatToIntBits(value));
  }

  @Override
  public void writeDouble(double value) {
    writeLong(Double.doubleToLongBits(value));
  }

  @Override
  public void writeBytes(byte[] data, int from, int length) {
    if (length > Limits.ROW_BYTES - fixed.length - variable.size()) {
      discard();
      throw Limits.exceeded("the size of a row in bytes", Limits.ROW_BYTES);
    }
    variableStarts[layout.place(column++)] = variable.size();
    variable.put(data, from, length);
  }

  /** Appends the row to {@code out} and starts the next. */
  public void finish(ByteSink out) {
    int size = size();
    int at = out.extend(size);
    finish(out.data(), at, size);
  }

  /** Returns the row and starts the next. */
  public byte[] finish() {
    byte[] row = new byte[size()];
    finish(row, 0, row.length);
    return row;
  }

  private void finish(byte[] out, int at, int size) {
    if (column != layout.types().size()) {
      throw new IllegalStateException(column + " values for the layout " + layout);
    }
    System.arraycopy(fixed, 0, out, at, fixed.length);
    Bytes.putInt(out, at + RowLayout.SIZE_AT, size);
    if (variableStarts.length > 0) {
      int width = RowLayout.offsetWidth(size);
      int first = size - variable.size();
      int next = at + fixed.length;
      for (int start : variableStarts) {
        for (int i = 0; i < width; i++) {
          out[next++] = (byte) ((first + start) >>> (8 * i));
        }
      }
      System.arraycopy(variable.data(), 0, out, next, variable.size());
    }
    discard();
  }

  /** Forgets the values written since the last row. */
  public void discard() {
    Arrays.fill(fixed, RowLayout.HEADER_BYTES, fixed.length, (byte) 0);
    variable.clear();
    column = 0;
  }

  private int size() {
    int withoutOffsets = fixed.length + variable.size();
    int width = 1;
    while (RowLayout.offsetWidth(withoutOffsets + width * variableStarts.length) > width) {
      width++;
    }
    return withoutOffsets + width * variableStarts.length;
  }
}
