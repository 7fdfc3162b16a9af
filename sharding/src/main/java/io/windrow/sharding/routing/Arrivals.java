package io.windrow.sharding.routing;

import io.windrow.core.timeline.ArrivalRange;
import java.time.Clock;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Stamps rows in the order in which they come. Stamps follow the clock, and never go back when it
 * does. A stamp has the node's slot (see {@link ArrivalRange}), so no two nodes give the same one.
 * A tick is a stamp without its slot.
 */
public final class Arrivals {
  public static final int SLOTS = 1 << ArrivalRange.SLOT_BITS;
  private static final int COUNT_BITS = ArrivalRange.COUNT_BITS;
  private static final int COUNT_MASK = (1 << COUNT_BITS) - 1;
  private static final int SLOT_AND_COUNT_BITS = ArrivalRange.SLOT_BITS + COUNT_BITS;

  private final Clock clock;
  private final AtomicLong last = new AtomicLong();
  private volatile long slot;

  public Arrivals(Clock clock) {
    this.clock = clock;
  }

  public void useSlot(int claimed) {
    slot = claimed;
  }

  /** The first of {@code count} consecutive ticks. */
  private long take(long count) {
    long now = clock.millis() << COUNT_BITS;
    return last.updateAndGet(previous -> Math.max(previous, now) + count) - count + 1;
  }

  private static long stamp(long tick, long slot) {
    return (tick >> COUNT_BITS) << SLOT_AND_COUNT_BITS | slot << COUNT_BITS | (tick & COUNT_MASK);
  }

  public long next() {
    return reserve(1);
  }

  /** A new stamp above one that any node gave. */
  public long nextAfter(long seen) {
    long stamp = next();
    if (stamp > seen) {
      return stamp;
    }
    advanceTo(seen);
    return next();
  }

  /** The first of so many stamps. {@link #after} gives the others. */
  long reserve(long count) {
    return stamp(take(count), slot);
  }

  public static long after(long first, long places) {
    long tick = (first >> SLOT_AND_COUNT_BITS) << COUNT_BITS | (first & COUNT_MASK);
    return stamp(tick + places, (first >> COUNT_BITS) % SLOTS);
  }

  /** All later stamps will be above one that any node gave. */
  public void advanceTo(long seen) {
    last.accumulateAndGet(((seen >> SLOT_AND_COUNT_BITS) + 1) << COUNT_BITS, Math::max);
  }
}
