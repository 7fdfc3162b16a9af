package io.windrow.offline.replay;

import java.util.Arrays;

/** A stable sort of times, each with a value that moves along with it. */
final class TimeSort {
  private static final int FEW = 64;
  private static final int DIGIT_BITS = 8;
  private static final int DIGITS = 1 << DIGIT_BITS;

  private TimeSort() {}

  static void sort(long[] times, long[] values, int from, int to) {
    if (to - from <= FEW) {
      byInsertion(times, values, from, to);
      return;
    }
    long least = times[from];
    long most = least;
    boolean sorted = true;
    for (int i = from + 1; i < to; i++) {
      sorted &= times[i] >= most;
      least = Math.min(least, times[i]);
      most = Math.max(most, times[i]);
    }
    if (!sorted) {
      byTopDigit(
          times,
          values,
          from,
          to,
          least,
          Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(most - least) - DIGIT_BITS));
    }
  }

  /** One pass of a radix sort, on the highest digit in which the times differ. */
  private static void byTopDigit(
      long[] times, long[] values, int from, int to, long least, int shift) {
    long[] oldTimes = Arrays.copyOfRange(times, from, to);
    long[] oldValues = Arrays.copyOfRange(values, from, to);
    int[] next = new int[DIGITS + 1];
    next[0] = from;
    for (long time : oldTimes) {
      next[(int) ((time - least) >>> shift) + 1]++;
    }
    for (int digit = 0; digit < DIGITS; digit++) {
      next[digit + 1] += next[digit];
    }
    for (int i = 0; i < oldTimes.length; i++) {
      int place = next[(int) ((oldTimes[i] - least) >>> shift)]++;
      times[place] = oldTimes[i];
      values[place] = oldValues[i];
    }
    for (int digit = 0, start = from; digit < DIGITS; start = next[digit++]) {
      sort(times, values, start, next[digit]);
    }
  }

  private static void byInsertion(long[] times, long[] values, int from, int to) {
    for (int i = from + 1; i < to; i++) {
      long time = times[i];
      long value = values[i];
      int place = i;
      for (; place > from && times[place - 1] > time; place--) {
        times[place] = times[place - 1];
        values[place] = values[place - 1];
      }
      times[place] = time;
      values[place] = value;
    }
  }
}
