package io.windrow.core.row;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Little-endian numbers at any offset of a byte array. */
public final class Bytes {
  private static final VarHandle SHORT = view(short[].class);
  private static final VarHandle INT = view(int[].class);
  private static final VarHandle LONG = view(long[].class);

  private Bytes() {}

  private static VarHandle view(Class<?> arrayClass) {
    return MethodHandles.byteArrayViewVarHandle(arrayClass, ByteOrder.LITTLE_ENDIAN);
  }

  public static boolean getBoolean(byte[] data, int at) {
    return data[at] != 0;
  }

  public static short getShort(byte[] data, int at) {
    return (short) SHORT.get(data, at);
  }

  public static int getInt(byte[] data, int at) {
    return (int) INT.get(data, at);
  }

  public static long getLong(byte[] data, int at) {
    return (long) LONG.get(data, at);
  }

  public static float getFloat(byte[] data, int at) {
    return Float.intBitsToFloat(getInt(data, at));
  }

  public static double getDouble(byte[] data, int at) {
    return Double.longBitsToDouble(getLong(data, at));
  }

  public static void putShort(byte[] data, int at, short value) {
    SHORT.set(data, at, value);
  }

  public static void putInt(byte[] data, int at, int value) {
    INT.set(data, at, value);
  }

  public static void putLong(byte[] data, int at, long value) {
    LONG.set(data, at, value);
  }
}
