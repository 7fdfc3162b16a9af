package io.windrow.execution.code;

/**
 * The encoded rows that an expression reads, one per slot. A table's row, each window's results and
 * each joined row lie side by side, and are never copied into one wide row.
 */
public final class Tuple {
  public final byte[][] data;
  public final int[] offsets;

  /** How a generated method that returns a primitive says that its value is NULL. */
  public boolean wasNull;

  public Tuple(int slots) {
    this(new byte[slots][], new int[slots]);
  }

  private Tuple(byte[][] data, int[] offsets) {
    this.data = data;
    this.offsets = offsets;
  }

  @SuppressWarnings("ReferenceEquality") // skips the collector's write barrier within a chunk
  public void set(int slot, byte[] rows, int at) {
    if (data[slot] != rows) {
      data[slot] = rows;
    }
    offsets[slot] = at;
  }

  public Tuple copy() {
    return new Tuple(data.clone(), offsets.clone());
  }
}
