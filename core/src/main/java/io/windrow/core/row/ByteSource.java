package io.windrow.core.row;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Objects;

/** Reads what a {@link ByteSink} wrote, from the front. */
public final class ByteSource {
  private final byte[] data;
  private final int end;
  private int at;

  public ByteSource(byte[] data) {
    this(data, 0, data.length);
  }

  public ByteSource(byte[] data, int from, int to) {
    this.data = data;
    at = from;
    end = to;
  }

  public byte[] data() {
    return data;
  }

  public boolean hasMore() {
    return at < end;
  }

  /** Passes over {@code length} bytes, and returns where they start. */
  public int skip(int length) {
    int start = Objects.checkFromIndexSize(at, length, end);
    at += length;
    return start;
  }

  /** Passes over a row, and returns where it starts. */
  public int skipRow() {
    return skip(RowLayout.size(data, at));
  }

  public int getByte() {
    return data[skip(1)] & 0xFF;
  }

  public long getLong() {
    return Bytes.getLong(data, skip(Long.BYTES));
  }

  public long getVarLong() {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      int next = getByte();
      value |= (long) (next & 0x7F) << shift;
      if (next < 0x80) {
        return value;
      }
    }
  }

  public int getVarInt() {
    return Math.toIntExact(getVarLong());
  }

  public byte[] getSized() {
    int length = getVarInt();
    int start = skip(length);
    return Arrays.copyOfRange(data, start, start + length);
  }

  public String getText() {
    return new String(getSized(), UTF_8);
  }
}
