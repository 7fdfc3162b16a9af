package io.windrow.runtime.memory;

import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.memory.Reservation;
import io.windrow.core.row.Page;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * The heap for a query's or a job's buffers: pages in flight, a run to sort, a partition. A query
 * that reads little never asks for it, and so never waits for a large one. For one statement.
 */
public final class WorkingRoom implements AutoCloseable {
  private static final long FREE_BYTES = 128 << 10;
  private static final long MOST_BYTES = 96 << 20;

  private final Reservation reservation;
  private final long bytes;
  private final Duration patience;
  private final AtomicLong read = new AtomicLong();

  public WorkingRoom(MemoryBudget budget, Duration patience) {
    this.patience = patience;
    reservation = budget.open();
    bytes = Math.min(MOST_BYTES, MemoryBudget.shareOfHeap(0.1));
  }

  /** The statement has read so much more. It may block, and throws if no room comes in time. */
  public void read(long more) {
    if (read.get() <= FREE_BYTES) {
      long before = read.getAndAdd(more);
      if (before <= FREE_BYTES && before + more > FREE_BYTES) {
        reservation.await(bytes, patience);
      }
    }
  }

  /** Passes pages on, and counts them as read. */
  public Consumer<Page> reading(Consumer<Page> pages) {
    return page -> {
      read(page.data().length);
      pages.accept(page);
    };
  }

  @Override
  public void close() {
    reservation.close();
  }
}
