package io.windrow.window.binlog;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.Snapshot;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.apache.pekko.actor.typed.ActorRef;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes a binlog's snapshots, one at a time. The shard is captured only when a thread is ready to
 * write it, since a snapshot that waited would keep segments alive that have been merged since.
 */
final class Snapshots {
  private static final Logger LOG = LoggerFactory.getLogger(Snapshots.class);

  private final int shard;
  private final SnapshotPolicy policy;
  private final Archive archive;
  private final Executor archivists;
  private final ActorRef<ShardMessage> binlog;

  /** It also tells this snapshot from one of the binlog before a restart. */
  private @Nullable CompletableFuture<Snapshot> underWay;

  Snapshots(
      int shard,
      SnapshotPolicy policy,
      Archive archive,
      Executor archivists,
      ActorRef<ShardMessage> binlog) {
    this.shard = shard;
    this.policy = policy;
    this.archive = archive;
    this.archivists = archivists;
    this.binlog = binlog;
  }

  SnapshotPolicy policy() {
    return policy;
  }

  boolean needsEvent() {
    return underWay == null && !policy.hasNewOffset() && policy.isDue();
  }

  void startIfDue() {
    if (underWay == null && policy.hasNewOffset() && policy.isDue()) {
      CompletableFuture<Snapshot> captured = new CompletableFuture<>();
      underWay = captured;
      archivists.execute(() -> save(captured));
    }
  }

  /** On an archivist. */
  private void save(CompletableFuture<Snapshot> captured) {
    long saved = 0;
    binlog.tell(new Local.Capture(captured));
    try (Snapshot snapshot = captured.join()) {
      archive.save(snapshot);
      saved = snapshot.offset();
    } catch (RuntimeException e) {
      if (!captured.isCancelled() && WindrowException.from(e).code() != ErrorCode.CANCELLED) {
        LOG.warn(
            "The snapshot of shard {} failed, and its binlog is kept: {}", shard, e.toString());
      }
    }
    binlog.tell(new Local.Snapshotted(captured, saved));
  }

  @SuppressWarnings("ReferenceEquality")
  private boolean isOwn(CompletableFuture<Snapshot> captured) {
    return captured == underWay;
  }

  void capture(Local.Capture request) {
    if (isOwn(request.captured())) {
      request.captured().complete(policy.capture());
    }
  }

  /** Says whether the journal may let go of the events up to the snapshot. */
  boolean ended(Local.Snapshotted ended) {
    if (!isOwn(ended.captured())) {
      return false;
    }
    underWay = null;
    if (ended.offset() == 0) {
      policy.failed();
    }
    return ended.offset() != 0;
  }

  void stop() {
    archive.abandon();
    if (underWay != null) {
      underWay.cancel(false);
    }
  }
}
