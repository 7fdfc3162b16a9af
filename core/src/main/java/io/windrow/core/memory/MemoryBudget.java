package io.windrow.core.memory;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The bytes of heap that may be filled for a while, by all its users together. Thread-safe. */
public final class MemoryBudget {
  private final @Nullable MemoryBudget whole;
  private final long total;
  private final AtomicLong used = new AtomicLong();

  public MemoryBudget(long bytes) {
    this(null, bytes);
  }

  private MemoryBudget(@Nullable MemoryBudget whole, long bytes) {
    this.whole = whole;
    total = bytes;
  }

  /** The given share of the largest heap. */
  public static MemoryBudget ofHeap(double share) {
    return new MemoryBudget(shareOfHeap(share));
  }

  public static long shareOfHeap(double share) {
    return (long) (share * (double) Runtime.getRuntime().maxMemory());
  }

  /** A budget for users that may take only so much of this one. */
  public MemoryBudget part(long bytes) {
    return new MemoryBudget(this, Math.min(total, bytes));
  }

  public long total() {
    return total;
  }

  public long used() {
    return used.get();
  }

  /** Takes the bytes, if they are there. */
  public boolean take(long bytes) {
    return take(bytes, total);
  }

  /** The same, if no more than {@code most} are in use then. */
  boolean take(long bytes, long most) {
    if (used.getAndUpdate(now -> now + bytes <= most ? now + bytes : now) + bytes > most) {
      return false;
    }
    if (whole != null
        && !whole.take(bytes, whole.whole == null ? whole.forLargeUsers() : whole.total)) {
      used.addAndGet(-bytes);
      return false;
    }
    return true;
  }

  /** The rest is kept for small calls, so that large ones cannot crowd them out. */
  long forLargeUsers() {
    return total - total / 8;
  }

  /** Takes the bytes even if they are not there, for bounded work that frees memory in the end. */
  public void overdraw(long bytes) {
    give(-bytes);
  }

  public void give(long bytes) {
    used.addAndGet(-bytes);
    if (whole != null) {
      whole.give(bytes);
    }
  }

  public Reservation open() {
    return new Reservation(this);
  }
}
