package io.windrow.core.work;

import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;

/** Whether a node is serving requests, and what that leaves to other work. Thread-safe. */
public final class Traffic {
  private static final long LONGEST_REST_NANOS = Duration.ofMillis(100).toNanos();

  private static final long CONTENDED_NANOS = 2 * LONGEST_REST_NANOS;

  private final LongAdder reads = new LongAdder();

  public void read() {
    reads.increment();
  }

  public Quota quota() {
    return new Quota();
  }

  /** The time of one thread that works in steps. While requests come, it gets half of a core. */
  public final class Quota {
    private long seen = reads.sum();
    private long since = System.nanoTime();

    private long lastTraffic = since - CONTENDED_NANOS;

    private Quota() {}

    /** Whether requests have come lately. */
    public boolean isContended() {
      return since - lastTraffic < CONTENDED_NANOS;
    }

    /** Ends a step. If requests came during it, it blocks for as long as the step took. */
    public void rest() {
      if (reads.sum() != seen) {
        lastTraffic = System.nanoTime();
        LockSupport.parkNanos(Math.min(LONGEST_REST_NANOS, System.nanoTime() - since));
      }
      seen = reads.sum();
      since = System.nanoTime();
    }
  }
}
