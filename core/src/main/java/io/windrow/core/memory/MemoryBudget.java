package io.windrow.core.memory;

import java.util.concurrent.atomic.AtomicLong;

/** The bytes of heap that all running jobs together may fill with intermediate rows. */
public final class MemoryBudget {
  private final long total;
  private final AtomicLong left;

  public MemoryBudget(long bytes) {
    total = bytes;
    left = new AtomicLong(bytes);
  }

  /** The given share of the largest heap. */
  public static MemoryBudget ofHeap(double share) {
    return new MemoryBudget((long) (share * (double) Runtime.getRuntime().maxMemory()));
  }

  public long total() {
    return total;
  }

  public boolean take(long bytes) {
    return left.getAndUpdate(now -> now >= bytes ? now - bytes : now) >= bytes;
  }

  public void give(long bytes) {
    left.addAndGet(bytes);
  }
}
