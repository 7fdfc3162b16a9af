package io.windrow.storage.segment;

import io.windrow.core.memory.MemoryBudget;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;

/**
 * How the indexes of a node merge their segments.
 *
 * @param threads runs one step at a time
 * @param tailBytes a tail with so many bytes of entries becomes a segment
 * @param stepBytes what one step of a merge writes
 * @param sweepWithin how long deleted and expired rows may stay, however large the index is
 * @param isTight whether memory is short, so that they should go sooner
 */
public record Merging(
    Executor threads,
    MemoryBudget budget,
    IntSupplier tailBytes,
    long stepBytes,
    Duration sweepWithin,
    BooleanSupplier isTight) {
  /** Below this, a merge costs the same whatever the size. */
  private static final long SMALL_BYTES = 16 << 10;

  /** Sweeps may rewrite so much of one shard's index, which is some ten-thousandths of a core. */
  private static final long SWEPT_BYTES_PER_MILLI = 50;

  private static final int HASTE = 50;

  /**
   * The newest segments that are worth merging, or none. A segment joins those after it when they
   * have three times its size, so a row is rewritten once each time that its index grows fourfold.
   * An index without writes is merged further, which makes it smaller and quicker to read.
   */
  static List<Segment> pick(List<Segment> segments, boolean quiet) {
    int from = segments.size();
    long newer = 0;
    for (int i = segments.size() - 1; i >= 0; i--) {
      long size = Math.max(SMALL_BYTES, segments.get(i).totals().bytes());
      from = (quiet ? size <= 2 * newer : 3 * size <= newer) ? i : from;
      newer += size;
    }
    return segments.subList(from, segments.size());
  }

  /** Whether an index that has had garbage for so long should be merged whole. */
  boolean isSweepDue(Totals totals, Duration waited) {
    return 8 * totals.tombstones() > totals.rows()
        || waited.compareTo(sweepWithin) >= 0
        || waited.toMillis() * SWEPT_BYTES_PER_MILLI * (isTight.getAsBoolean() ? HASTE : 1)
            >= totals.bytes();
  }
}
