package io.windrow.window.read;

/**
 * Whether the reads from other nodes should leave a shard's entity for the read workers. A hop to
 * another thread costs more than a light read, so they go only when the entity would be busy half
 * its time, or one read would hold up the dispatcher.
 */
final class Heat {
  private static final long SLOW_NANOS = 500_000;
  private static final long LONGEST_GAP_NANOS = 10 * SLOW_NANOS;

  /** A read that is lighter than this is done before it could be handed over. */
  private static final long LIGHT_NANOS = 10_000;

  /** Readers update it without a lock. A lost sample does no harm. */
  private volatile long cost;

  private long gap = LONGEST_GAP_NANOS;
  private long lastArrival;

  /** Notes a read's arrival, and says whether it should go to a worker. */
  boolean arrived(long now) {
    gap =
        average(
            gap,
            lastArrival == 0 ? LONGEST_GAP_NANOS : Math.min(now - lastArrival, LONGEST_GAP_NANOS));
    lastArrival = now;
    return cost > SLOW_NANOS || (cost > LIGHT_NANOS && gap < 2 * cost);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate")
  void took(long nanos) {
    cost = average(cost, Math.min(nanos, 16 * SLOW_NANOS));
  }

  private static long average(long old, long sample) {
    return old + (sample - old) / 8;
  }
}
