package io.windrow.core.row;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** A byte array that grows as it is appended to. */
public final class ByteSink {
  private byte[] data;
  private int size;

  public ByteSink(int capacity) {
    data = new byte[capacity];
  }

  /** The backing array. Its first {@link #size} bytes count, and an append may replace it. */
  public byte[] data() {
    return data;
  }

  public int size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  public byte[] toArray() {
    return Arrays.copyOf(data, size);
  }

  /** Appends {@code length} bytes for the caller to fill, and returns where they start. */
  public int extend(int length) {
    int at = size;
    if (length > data.length - at) {
      long doubled = Math.min(2L * data.length, Integer.MAX_VALUE - 8);
      data = Arrays.copyOf(data, Math.max(Math.addExact(at, length), (int) doubled));
    }
    size = at + length;
    return at;
  }

  public void putByte(int value) {
    int at = extend(1);
    data[at] = (byte) value;
  }

  public void putInt(int value) {
    int at = extend(Integer.BYTES);
    Bytes.putInt(data, at, value);
  }

  public void putLong(long value) {
    int at = extend(Long.BYTES);
    Bytes.putLong(data, at, value);
  }

  /** Seven bits a byte, lowest first; the top bit says that more follow. */
  public void putVarLong(long value) {
    long rest = value;
    while ((rest & ~0x7FL) != 0) {
      putByte((int) (rest | 0x80));
      rest >>>= 7;
    }
    putByte((int) rest);
  }

  public void put(byte[] source, int from, int length) {
    int at = extend(length);
    System.arraycopy(source, from, data, at, length);
  }

  public void put(byte[] source) {
    put(source, 0, source.length);
  }

  /** Appends the length, and then the bytes. */
  public void putSized(byte[] source) {
    putVarLong(source.length);
    put(source);
  }

  public void putText(String text) {
    putSized(text.getBytes(UTF_8));
  }

  /** Takes back the last bytes of an {@link #extend} that turned out too long. */
  public void truncate(int newSize) {
    size = newSize;
  }

  /** Appends a copy of the row at {@code at}. */
  public void putRow(byte[] source, int at) {
    put(source, at, RowLayout.size(source, at));
  }
}
