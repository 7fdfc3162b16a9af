package io.windrow.window.binlog;

import io.windrow.window.shard.ShardState;
import io.windrow.window.shard.Snapshot;
import java.time.Duration;

/**
 * Decides when a shard snapshots, so that its recovery time is short and its disk follows the live
 * data.
 */
final class SnapshotPolicy {
  /**
   * A shard that has gone quiet snapshots a log of this size, which spares the next start its
   * replay.
   */
  private static final long QUIET_LOG_BYTES = 256 << 10;

  private final BinlogSettings settings;
  private final ShardState state;
  private long logBytes;

  /** What the last snapshot has in memory tables, and what it wrote beside rows. */
  private long rowBytes;

  private long fixedBytes;
  private long savedOffset;
  private boolean wanted;
  private boolean failed;
  private boolean written;
  private boolean quiet;
  private Duration withGarbage = Duration.ZERO;

  /** With {@code wanted}, one is due at once. */
  SnapshotPolicy(BinlogSettings settings, ShardState state, long logBytes, boolean wanted) {
    this.settings = settings;
    this.state = state;
    this.logBytes = logBytes;
    this.wanted = wanted;
    rowBytes = state.indexes().bytes();
    savedOffset = state.offset(); // an earlier writer may still be saving one at this offset
  }

  void logged(long bytes) {
    logBytes += bytes;
    written = true;
    quiet = false;
  }

  void upkeep() {
    withGarbage =
        state.indexes().hasGarbage() ? withGarbage.plus(settings.upkeepInterval()) : Duration.ZERO;
    wanted |= failed;
    failed = false;
    quiet = !written;
    written = false;
  }

  /** Merges have the first half of the time to remove rows from memory. */
  private boolean isReclaimDue() {
    return !withGarbage.isZero()
        && (withGarbage.multipliedBy(2).compareTo(settings.reclaimWithin()) >= 0
            || rowBytes + logBytes > settings.snapshotAfterBytes() + 4 * state.indexes().bytes());
  }

  boolean isDue() {
    long enough =
        quiet
            ? Math.min(QUIET_LOG_BYTES, settings.snapshotAfterBytes())
            : settings.snapshotAfterBytes();
    return wanted
        || state.indexes().needsSnapshot()
        || logBytes > Math.max(enough, 2 * fixedBytes)
        || isReclaimDue();
  }

  /** A snapshot is stored under its offset, so a second one needs an event after the first. */
  boolean hasNewOffset() {
    return savedOffset != state.offset();
  }

  Snapshot capture() {
    Snapshot snapshot = state.capture(isReclaimDue());
    rowBytes = state.indexes().bytes();
    fixedBytes = snapshot.fixedBytes();
    logBytes = 0;
    wanted = false;
    withGarbage = Duration.ZERO;
    savedOffset = state.offset();
    return snapshot;
  }

  /** The last one has failed. Another is due after the next upkeep. */
  void failed() {
    failed = true;
  }
}
