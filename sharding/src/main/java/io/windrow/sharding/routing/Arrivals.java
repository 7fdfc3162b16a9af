package io.windrow.sharding.routing;

import java.time.Clock;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Stamps rows in the order in which they come. Stamps follow the clock, and never go back when it
 * does.
 */
final class Arrivals {
  /** Two million stamps a millisecond, which lasts until the year 2109. */
  private static final int BITS_PER_MILLISECOND = 21;

  private final Clock clock;
  private final AtomicLong last = new AtomicLong();

  Arrivals(Clock clock) {
    this.clock = clock;
  }

  /** The first of {@code count} consecutive stamps. */
  long take(int count) {
    long now = clock.millis() << BITS_PER_MILLISECOND;
    return last.updateAndGet(previous -> Math.max(previous, now) + count) - count + 1;
  }

  void advanceTo(long seen) {
    last.accumulateAndGet(seen, Math::max);
  }
}
