package io.windrow.execution.order;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Longs;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ValueWriter;
import io.windrow.execution.code.Projection;
import io.windrow.execution.code.Tuple;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;

/** An ORDER BY. It gives each row bytes whose unsigned order is the order of the rows. */
public record Ranking(Projection values, List<Direction> keys) {
  public record Direction(boolean descending, boolean nullsFirst) {}

  public byte[] rank(Tuple tuple) {
    Writer writer = new Writer(keys);
    values.write(tuple, writer);
    return writer.out.toArray();
  }

  /** A time whose order is that of the numbers, as far as it tells them apart. */
  public static long prefix(double value) {
    long bits = Double.doubleToLongBits(value + 0.0);
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }

  /** The same for text, from its first bytes. */
  public static long prefix(String value) {
    return Longs.fromByteArray(Arrays.copyOf(value.getBytes(UTF_8), Long.BYTES)) >>> 2;
  }

  private static final class Writer extends ValueWriter {
    private final ByteSink out = new ByteSink(24);
    private final Iterator<Direction> keys;
    private int flip;

    Writer(List<Direction> keys) {
      this.keys = keys.iterator();
    }

    @Override
    public void writeNull() {
      out.putByte(keys.next().nullsFirst() ? 0 : 2);
    }

    private void startValue() {
      out.putByte(1);
      flip = keys.next().descending() ? 0xFF : 0;
    }

    @Override
    public void writeLong(long value) {
      startValue();
      long unsigned = value ^ Long.MIN_VALUE;
      for (int shift = Long.SIZE - Byte.SIZE; shift >= 0; shift -= Byte.SIZE) {
        out.putByte((int) (unsigned >>> shift) ^ flip);
      }
    }

    /** NaN sorts after every number, and -0.0 with 0.0. */
    @Override
    public void writeDouble(double value) {
      writeLong(prefix(value));
    }

    /** UTF-8 has no byte 0xFF, so adding one to each leaves zero free to end the string. */
    @Override
    public void writeBytes(byte[] data, int from, int length) {
      startValue();
      for (int i = from; i < from + length; i++) {
        out.putByte((data[i] + 1) ^ flip);
      }
      out.putByte(flip);
    }
  }
}
