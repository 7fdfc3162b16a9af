package io.windrow.core.memory;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** What one call or query holds of a budget. Closing it gives all of that back. Thread-safe. */
public final class Reservation implements AutoCloseable {
  private static final long SMALL_BYTES = 64 << 10;
  private static final Duration POLL = Duration.ofMillis(10);

  private final MemoryBudget budget;
  private long held;
  private boolean closed;

  Reservation(MemoryBudget budget) {
    this.budget = budget;
  }

  /** One that never refuses, for work that is bounded in another way. */
  public static Reservation unlimited() {
    return new MemoryBudget(Long.MAX_VALUE / 2).open();
  }

  /** Throws if the bytes are not there now, or never could be. */
  public void grow(long bytes) {
    if (!tryGrow(bytes)) {
      throw overloaded();
    }
  }

  /** The same, but it waits for them that long. It blocks. */
  public void await(long bytes, Duration patience) {
    long deadline = System.nanoTime() + patience.toNanos();
    while (!tryGrow(bytes)) {
      if (System.nanoTime() - deadline > 0) {
        throw overloaded();
      }
      LockSupport.parkNanos(POLL.toNanos());
      if (Thread.currentThread().isInterrupted()) {
        throw ended();
      }
    }
  }

  private synchronized boolean tryGrow(long bytes) {
    if (closed) {
      throw ended();
    }
    if (held + bytes > budget.forLargeUsers()) {
      throw new WindrowException(
          ErrorCode.LIMIT_EXCEEDED,
          "this call needs more than the "
              + (budget.forLargeUsers() >> 20)
              + " MB of heap that calls may fill; send fewer rows at a time, or give the node more heap");
    }
    boolean taken =
        budget.take(bytes, held + bytes <= SMALL_BYTES ? budget.total() : budget.forLargeUsers());
    held += taken ? bytes : 0;
    return taken;
  }

  private static WindrowException overloaded() {
    return new WindrowException(
        ErrorCode.OVERLOADED, "the calls in flight fill their share of the heap; try again");
  }

  private static WindrowException ended() {
    return new WindrowException(ErrorCode.CANCELLED, "the call was cancelled");
  }

  public synchronized void shrink(long bytes) {
    long freed = Math.min(held, bytes);
    held -= freed;
    budget.give(freed);
  }

  public synchronized long held() {
    return held;
  }

  @Override
  public synchronized void close() {
    shrink(held);
    closed = true;
  }
}
