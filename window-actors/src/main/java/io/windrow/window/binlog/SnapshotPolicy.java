package io.windrow.window.binlog;

import io.windrow.window.shard.ShardState;
import io.windrow.window.shard.Snapshot;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides when a shard snapshots, so that its recovery time and its disk follow the live data. */
final class SnapshotPolicy {
  private final BinlogSettings settings;
  private final ShardState state;
  private long snapshotBytes;
  private long logBytes;
  private long savedOffset;
  private long roundsWithGarbage;
  private @Nullable Snapshot saving;

  SnapshotPolicy(BinlogSettings settings, Local.Recovered recovered) {
    this.settings = settings;
    state = recovered.state();
    snapshotBytes = recovered.snapshotBytes();
    logBytes = recovered.logBytes();
    savedOffset = state.offset(); // an earlier writer may still be saving one at this offset
  }

  void logged(long bytes) {
    logBytes += bytes;
  }

  void upkeep() {
    roundsWithGarbage = state.hasGarbage() ? roundsWithGarbage + 1 : 0;
  }

  private boolean isDue() {
    boolean outgrown =
        logBytes
            > Math.max(
                settings.snapshotAfterBytes(), 2 * Math.min(snapshotBytes, state.liveBytes()));
    boolean mostlyGarbage =
        snapshotBytes + logBytes > settings.snapshotAfterBytes() + 4 * state.liveBytes();
    return saving == null
        && (outgrown
            || (roundsWithGarbage > 0
                && (mostlyGarbage
                    || settings
                            .upkeepInterval()
                            .multipliedBy(roundsWithGarbage)
                            .compareTo(settings.reclaimWithin())
                        >= 0)));
  }

  /** A snapshot is stored under its offset, so a second one needs an event after the first. */
  boolean needsEvent() {
    return isDue() && savedOffset == state.offset();
  }

  /** The snapshot to write now, if one is due and it is this shard's turn. */
  Optional<Journal.Save> take() {
    if (!isDue() || savedOffset == state.offset() || !settings.snapshotTurn().tryAcquire()) {
      return Optional.empty();
    }
    saving = state.save();
    snapshotBytes = Math.max(saving.stateBytes(), state.liveBytes());
    logBytes = 0;
    roundsWithGarbage = 0;
    savedOffset = state.offset();
    return Optional.of(new Journal.Save(savedOffset, saving));
  }

  void finished() {
    if (saving != null) {
      saving.close();
      saving = null;
      settings.snapshotTurn().release();
    }
  }
}
