package io.windrow.sharding.routing;

import java.util.concurrent.atomic.AtomicLong;
import java.time.Clock;

/**
 * Stamps rows in the order in which they come. Stamps follow the clock, and never go back when it does.
 * A stamp is the millisecond (42 bits, until the year 2109), the node's slot (6) and a count (15), so no
 * two nodes give the same one. A tick is a stamp without its slot.
 */
public final class Arrivals {
  public static final int SLOTS = 64;
  private static final int COUNT_BITS = 15;
  private static final int SLOT_AND_COUNT_BITS = 21;

  private final Clock clock;
  private final AtomicLong last = new AtomicLong();
  private volatile long slot;

  public Arrivals(Clock clock) { this.clock = clock; }

  public void useSlot(int claimed) { slot = claimed; }

  /** The first of {@code count} consecutive ticks. */
  long take(int count) {
    long now = clock.millis() << COUNT_BITS;
    return last.updateAndGet(previous -> Math.max(previous, now) + count) - count + 1;
  }

  long stamp(long tick) { return (tick >> COUNT_BITS) << SLOT_AND_COUNT_BITS | slot << COUNT_BITS | (tick & ((1 << COUNT_BITS) - 1)); }

  public long next() { return stamp(take(1)); }

  /** All later stamps will be above one that any node gave. */
  public void advanceTo(long seen) { last.accumulateAndGet(((seen >> SLOT_AND_COUNT_BITS) + 1) << COUNT_BITS, Math::max); }
}
