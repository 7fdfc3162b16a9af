package io.windrow.aggregator;

import static java.util.Objects.requireNonNull;

import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.ChangeFeed;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.LiveHistory;
import io.windrow.execution.frame.FramePlace;
import io.windrow.execution.frame.Probe;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What one key keeps for one long frame. Requests read it from any thread and never wait; only its
 * aggregator builds. However far that lags, a request is exact, since it reads stale ranges as
 * rows.
 */
final class LongFrame implements ChangeFeed.Follower {
  private final Window window;
  private final LiveHistory history;
  private final Settings settings;
  private final Ledger ledger;
  private final Consumer<LongFrame> aggregator;
  private final SlidingFrame sliding;
  private final AtomicBoolean queued = new AtomicBoolean();
  private final AtomicLong changes = new AtomicLong();

  /** The oldest position that a request has reached since the last review. */
  private final AtomicReference<FramePlace> reached = new AtomicReference<>(FramePlace.LAST);

  private volatile @Nullable Hierarchy hierarchy;
  private volatile long covered;
  private volatile boolean closed;

  /** Whether building failed, so that it is not tried again before the next review. */
  private boolean refused;

  /** {@code aggregator} has {@link #catchUp} called soon, always by the same actor. */
  LongFrame(
      Window window,
      LiveHistory history,
      Settings settings,
      Ledger ledger,
      Consumer<LongFrame> aggregator) {
    this.window = window;
    this.history = history;
    this.settings = settings;
    this.ledger = ledger;
    this.aggregator = aggregator;
    sliding = new SlidingFrame(window, history, ledger);
  }

  /**
   * As {@link io.windrow.execution.frame.LongFrames#write}. It reads the rows as the request does.
   */
  boolean write(KeyHistory request, Probe current, RowWriter out) {
    FramePlace slid = sliding.write(request, current, out, changes.get());
    if (slid != null) {
      ledger.slid.increment();
      reach(slid);
      return true;
    }
    Hierarchy buckets = hierarchy;
    try (MergedRows rows = new MergedRows(window, request, history.changes())) {
      FrameWalk walk = new FrameWalk(window, rows, current);
      boolean written = walk.write(buckets, out);
      ledger.rowsRead.add(walk.rowsRead());
      ledger.rowsMerged.add(walk.rowsInFrame() - walk.rowsRead());
      reach(walk.reach());
      // Each edge of a frame takes up to one and a half buckets of rows.
      if (sliding.missed(current, walk)
          || buckets == null
          || walk.rowsRead() > 4L * settings.bucketRows()) {
        wake();
      }
      return written;
    }
  }

  private FramePlace reached() {
    return requireNonNull(reached.get());
  }

  private void reach(FramePlace position) {
    if (reached().isAfter(position)) {
      reached.accumulateAndGet(position, FramePlace::min);
    }
  }

  @Override
  public void changed() {
    if (changes.incrementAndGet() % settings.bucketRows() == 0) {
      wake();
    }
  }

  @Override
  public void closed() {
    closed = true;
    wake();
  }

  private void wake() {
    if (!queued.getAndSet(true)) {
      aggregator.accept(this);
    }
  }

  /**
   * On the aggregator: follows the key's changes and its requests. False once the frame has ended.
   */
  boolean catchUp() {
    queued.set(false);
    Hierarchy old = hierarchy;
    return renew(old == null ? reached() : reached().min(old.root().start()));
  }

  /**
   * On the aggregator: lets go of what no request has reached since the last call. False if that is
   * everything.
   */
  boolean review() {
    FramePlace start = reached.getAndSet(FramePlace.LAST);
    Hierarchy old = hierarchy;
    if (start.equals(FramePlace.LAST)
        || (old != null && old.root().rows() < settings.bucketRows())) {
      closed = true;
    }
    refused = false;
    return renew(start);
  }

  long lag() {
    return changes.get() - covered;
  }

  private boolean renew(FramePlace start) {
    long following = changes.get();
    if (closed) {
      ledger.frames.remove(this);
      history.changes().unfollow(this);
      drop();
      return false;
    }
    try {
      if (!refused && !start.equals(FramePlace.LAST)) {
        try (MergedRows rows = new MergedRows(window, history, history.changes())) {
          replace(
              new HierarchyBuilder(window, settings, rows, ledger.room()).build(hierarchy, start));
        }
        refused = hierarchy == null;
      }
      sliding.catchUp(changes.get());
    } catch (RuntimeException e) {
      // The table was dropped, or a row makes an expression fail. A request that meets it says so.
      refused = true;
      drop();
    }
    covered = following;
    ledger.frames.add(this);
    return true;
  }

  private void drop() {
    replace(null);
    sliding.drop();
  }

  private void replace(@Nullable Hierarchy next) {
    Hierarchy old = hierarchy;
    hierarchy = next;
    ledger.charge(
        (next == null ? 0 : next.root().bytes()) - (old == null ? 0 : old.root().bytes()));
  }
}
