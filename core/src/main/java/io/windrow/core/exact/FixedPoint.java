package io.windrow.core.exact;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * An exact sum of terms {@code mantissa * 2^exponent}, as base-2^32 digits over just the range of
 * exponents that it has seen. Digits are held in longs, so carries can wait for two billion terms.
 */
public final class FixedPoint {
  private static final int DIGIT_BITS = 32;
  private static final long DIGIT = 0xFFFF_FFFFL;
  private static final int MOST_PENDING = 1 << 30;
  private static final long[] NONE = {};

  /** A term touches three digits; one more above them takes the carries. */
  private static final int TERM_DIGITS = 4;

  private long[] digits = NONE;

  /** {@code digits[0]} counts units of {@code 2^(32 * lowest)}. */
  private int lowest;

  private int pending;

  public void add(long mantissa, int exponent) {
    if (mantissa == 0) {
      return;
    }
    int place = exponent >> 5;
    int at = place - lowest;
    if (at < 0 || at > digits.length - TERM_DIGITS) {
      cover(place, place + TERM_DIGITS);
      at = place - lowest;
    }
    int shift = exponent & (DIGIT_BITS - 1);
    long upper = mantissa >> (DIGIT_BITS - shift);
    digits[at] += (mantissa << shift) & DIGIT;
    digits[at + 1] += upper & DIGIT;
    digits[at + 2] += upper >> DIGIT_BITS;
    if (++pending >= MOST_PENDING) {
      carry();
    }
  }

  /** Adds {@code a * b * 2^exponent}, with all 128 bits of the product. */
  void addProduct(long a, long b, int exponent) {
    long low = a * b;
    add(Math.multiplyHigh(a, b), exponent + Long.SIZE);
    add(low >>> DIGIT_BITS, exponent + DIGIT_BITS);
    add(low & DIGIT, exponent);
  }

  /** Adds another sum, which is only read. */
  public void add(FixedPoint other) {
    if (other.digits.length == 0) {
      return;
    }
    if (pending + other.pending >= MOST_PENDING) {
      carry();
    }
    cover(other.lowest, other.lowest + other.digits.length);
    for (int i = 0; i < other.digits.length; i++) {
      digits[other.lowest - lowest + i] += other.digits[i];
    }
    pending += other.pending + 1;
    if (pending >= MOST_PENDING) {
      carry();
    }
  }

  private void cover(int from, int to) {
    if (digits.length == 0) {
      digits = new long[to - from];
      lowest = from;
    } else if (from < lowest || to > lowest + digits.length) {
      int start = Math.min(from, lowest);
      long[] wider = new long[Math.max(to, lowest + digits.length) - start];
      System.arraycopy(digits, 0, wider, lowest - start, digits.length);
      digits = wider;
      lowest = start;
    }
  }

  /** Afterwards every digit is from 0 to 2^32 - 1, but for the top one, which has the sign. */
  private void carry() {
    long carry = 0;
    int top = digits.length - 1;
    for (int i = 0; i < top; i++) {
      long sum = digits[i] + carry;
      digits[i] = sum & DIGIT;
      carry = sum >> DIGIT_BITS;
    }
    if (top >= 0) {
      digits[top] += carry;
    }
    pending = 0;
  }

  public void clear() {
    if (digits.length > 2 * TERM_DIGITS) {
      digits = NONE;
    }
    Arrays.fill(digits, 0);
    pending = 0;
  }

  /**
   * The sum rounded once, to a double or to a float. It takes the top 63 bits and sets the last if
   * any lower bit is set, after which Java's conversion of a long rounds as the whole sum would. A
   * sum of doubles that is subnormal has no bits to lose, so the scaling is exact too.
   */
  public double round(boolean toFloat) {
    carry();
    int next = digits.length - 1;
    long top = next < 0 ? 0 : digits[next];
    while (next > 0 && top == (int) top) {
      top = (top << DIGIT_BITS) | digits[--next];
    }
    int exponent = (lowest + next) * DIGIT_BITS;
    if (next > 0) {
      int room = Long.numberOfLeadingZeros(top ^ (top >> 63)) - 1;
      long digit = digits[--next];
      long rest = (digit << room) & DIGIT;
      while (next > 0) {
        rest |= digits[--next];
      }
      top = (top << room) | (digit >>> (DIGIT_BITS - room)) | (rest == 0 ? 0 : 1);
      exponent -= room;
    }
    return toFloat ? Math.scalb((float) top, exponent) : Math.scalb((double) top, exponent);
  }

  /** The sum is {@code unscaled() * 2^exponent()}. */
  public BigInteger unscaled() {
    carry();
    ByteBuffer bytes =
        ByteBuffer.allocate(Long.BYTES + Integer.BYTES * Math.max(0, digits.length - 1));
    bytes.putLong(digits.length == 0 ? 0 : digits[digits.length - 1]);
    for (int i = digits.length - 2; i >= 0; i--) {
      bytes.putInt((int) digits[i]);
    }
    return new BigInteger(bytes.array());
  }

  public int exponent() {
    return lowest * DIGIT_BITS;
  }

  public long footprint() {
    return 40 + (long) Long.BYTES * digits.length;
  }
}
