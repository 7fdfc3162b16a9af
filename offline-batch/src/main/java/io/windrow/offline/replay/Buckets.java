package io.windrow.offline.replay;

import io.windrow.offline.spill.Pile;
import java.util.function.IntFunction;

/** Records of any length, sorted into numbered buckets without changing their order within one. */
final class Buckets {
  private final byte[] records;
  private final int[] bounds;

  private Buckets(byte[] records, int[] bounds) {
    this.records = records;
    this.bounds = bounds;
  }

  /**
   * Record {@code i} lies from {@code starts[i]} to {@code starts[i + 1]}, and goes to {@code
   * bucketOf[i]}.
   */
  static Buckets sort(byte[] data, int[] starts, int[] bucketOf, int count, int bucketCount) {
    int[] bounds = new int[bucketCount + 1];
    for (int i = 0; i < count; i++) {
      bounds[bucketOf[i] + 1] += starts[i + 1] - starts[i];
    }
    for (int bucket = 0; bucket < bucketCount; bucket++) {
      bounds[bucket + 1] += bounds[bucket];
    }
    byte[] records = new byte[starts[count]];
    int[] next = bounds.clone();
    for (int i = 0; i < count; i++) {
      int length = starts[i + 1] - starts[i];
      System.arraycopy(data, starts[i], records, next[bucketOf[i]], length);
      next[bucketOf[i]] += length;
    }
    return new Buckets(records, bounds);
  }

  /** Appends each bucket that has records to its pile. */
  void appendTo(IntFunction<Pile> piles) {
    for (int bucket = 0; bucket + 1 < bounds.length; bucket++) {
      if (bounds[bucket + 1] > bounds[bucket]) {
        piles.apply(bucket).append(records, bounds[bucket], bounds[bucket + 1] - bounds[bucket]);
      }
    }
  }
}
