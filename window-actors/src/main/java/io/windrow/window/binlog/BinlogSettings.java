package io.windrow.window.binlog;

import com.typesafe.config.Config;
import io.windrow.window.protocol.Addresses;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;

/**
 * The settings under {@code windrow.keys} and {@code windrow.binlog}, and what a node's binlogs
 * share.
 *
 * @param snapshotTurn a snapshot is held in memory while it is written, so the shards take turns
 * @param onUnreadable is told why a binlog could not be recovered
 */
public record BinlogSettings(
    Duration idleAfter,
    int mostActivePerShard,
    Duration upkeepInterval,
    long snapshotAfterBytes,
    Duration reclaimWithin,
    Semaphore snapshotTurn,
    Consumer<Throwable> onUnreadable) {
  public static BinlogSettings of(Config config, Consumer<Throwable> onUnreadable) {
    return new BinlogSettings(
        config.getDuration("windrow.keys.idle-after"),
        Math.max(1, config.getInt("windrow.keys.most-active") / Addresses.SHARDS),
        config.getDuration("windrow.binlog.upkeep-interval"),
        config.getBytes("windrow.binlog.snapshot-after"),
        config.getDuration("windrow.binlog.reclaim-within"),
        new Semaphore(1),
        onUnreadable);
  }
}
