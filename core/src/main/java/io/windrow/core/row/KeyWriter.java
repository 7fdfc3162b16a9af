package io.windrow.core.row;

/**
 * Encodes keys so that equal values have equal bytes: integers of every width alike, and so FLOAT
 * and DOUBLE. NULL is a value of its own. Keys are stored, so this encoding never changes.
 */
public final class KeyWriter extends ValueWriter {
  private static final int NULL = 0;
  private static final int INTEGER = 1;
  private static final int FLOATING = 2;
  private static final int BYTES = 3;

  private final ByteSink out = new ByteSink(32);
  private boolean hasNull;

  @Override
  public void writeNull() {
    out.putByte(NULL);
    hasNull = true;
  }

  @Override
  public void writeLong(long value) {
    out.putByte(INTEGER);
    out.putVarLong((value << 1) ^ (value >> 63));
  }

  @Override
  public void writeDouble(double value) {
    out.putByte(FLOATING);
    out.putLong(Double.doubleToLongBits(value + 0.0)); // adding zero turns -0.0 into 0.0
  }

  @Override
  public void writeBytes(byte[] data, int from, int length) {
    out.putByte(BYTES);
    out.putVarLong(length);
    out.put(data, from, length);
  }

  /** Whether a part of the key is NULL, so that it joins with nothing. */
  public boolean hasNull() {
    return hasNull;
  }

  /** The bytes written so far. */
  public ByteSink bytes() {
    return out;
  }

  public void clear() {
    out.clear();
    hasNull = false;
  }

  /** Returns the key and starts the next. */
  public Key finish() {
    Key key = new Key(out.toArray());
    clear();
    return key;
  }
}
