package io.windrow.aggregator;

import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.LiveHistory;
import io.windrow.execution.frame.FramePlace;
import io.windrow.execution.frame.Probe;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a frame of a key slides. A slider costs a pass over the frame to make, and one late
 * row ends it. So it is made only when requests in time order have cost that much without it, and
 * at worst it doubles the work.
 */
final class SlidingFrame {
  /** A slider that nobody moves holds on to the key's changes. */
  private static final int MOST_UNSEEN_CHANGES = 1 << 16;

  private record Order(Probe current, FramePlace origin) {}

  private final Window window;
  private final LiveHistory history;
  private final Ledger ledger;

  /**
   * It guards all that follows. A request never waits for it, since the buckets give the same
   * answer.
   */
  private final ReentrantLock lock = new ReentrantLock();

  private @Nullable Slider slider;
  private @Nullable Order order;
  private long charged;
  private long credit;
  private long lastTime = Long.MIN_VALUE;
  private long changesAtLastMove;

  SlidingFrame(Window window, LiveHistory history, Ledger ledger) {
    this.window = window;
    this.history = history;
    this.ledger = ledger;
  }

  /** Writes the results and returns how far back the frame went, or returns null if it cannot. */
  @Nullable FramePlace write(KeyHistory request, Probe current, RowWriter out, long changes) {
    if (!lock.tryLock()) {
      return null;
    }
    Slider moving = slider;
    try {
      slider = null;
      if (moving == null || !move(moving, request, current)) {
        return null;
      }
      moving.write(current, out);
      slider = moving;
      changesAtLastMove = changes;
      return moving.reach(current);
    } finally {
      settle();
      lock.unlock();
    }
  }

  private boolean move(Slider moving, KeyHistory reader, Probe current) {
    try (MergedRows rows = new MergedRows(window, reader, history.changes())) {
      return moving.moveTo(current, rows, charged + ledger.room());
    }
  }

  private void settle() {
    long bytes = slider == null ? 0 : slider.bytes();
    ledger.charge(bytes - charged);
    charged = bytes;
  }

  /**
   * Notes a request that was served without sliding, and says whether it is time to make a slider.
   */
  boolean missed(Probe current, FrameWalk walk) {
    if (!lock.tryLock()) {
      return false;
    }
    try {
      credit = current.time() >= lastTime && slider == null ? credit + walk.work() : 0;
      lastTime = current.time();
      if (credit <= 2 * walk.rowsInFrame()) {
        return false;
      }
      credit = 0;
      order = new Order(current, walk.reach());
      return true;
    } finally {
      lock.unlock();
    }
  }

  /** On the aggregator: makes the slider that is due, or drops one that is left behind. */
  void catchUp(long changes) {
    lock.lock();
    try {
      Order due = order;
      order = null;
      if (due != null && slider == null) {
        Slider made = new Slider(window, due.origin());
        slider = move(made, history, due.current()) ? made : null;
        changesAtLastMove = changes;
      } else if (changes - changesAtLastMove > MOST_UNSEEN_CHANGES) {
        slider = null;
      }
    } finally {
      settle();
      lock.unlock();
    }
  }

  void drop() {
    lock.lock();
    try {
      slider = null;
      order = null;
      settle();
    } finally {
      lock.unlock();
    }
  }
}
