package io.windrow.window.binlog;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.apache.pekko.actor.ActorRefFactory;
import org.apache.pekko.actor.Props;
import org.apache.pekko.persistence.AbstractPersistentActor;
import org.apache.pekko.persistence.DeleteSnapshotsFailure;
import org.apache.pekko.persistence.DeleteSnapshotsSuccess;
import org.apache.pekko.persistence.Recovery;
import org.apache.pekko.persistence.RecoveryCompleted;
import org.apache.pekko.persistence.SaveSnapshotFailure;
import org.apache.pekko.persistence.SaveSnapshotSuccess;
import org.apache.pekko.persistence.SnapshotOffer;
import org.apache.pekko.persistence.SnapshotSelectionCriteria;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * The chunks of a shard's snapshots. Chunk {@code n} of the snapshot at an offset is the snapshot
 * with that sequence number of a persistence id of its own. Pekko reaches a snapshot store only
 * through a persistent actor, so each call is a short-lived one.
 */
final class SnapshotChunks {
  private static final byte[] DONE = {};

  private final ActorRefFactory parent;
  private final String binlogId;

  SnapshotChunks(ActorRefFactory parent, String binlogId) {
    this.parent = parent;
    this.binlogId = binlogId;
  }

  CompletableFuture<byte[]> load(int chunk, long offset) {
    return call(chunk, offset, null);
  }

  CompletableFuture<byte[]> save(int chunk, long offset, byte[] bytes) {
    return call(chunk, offset, actor -> actor.saveSnapshot(bytes));
  }

  /** Deletes this chunk of all the snapshots before the offset. */
  CompletableFuture<byte[]> deleteBefore(int chunk, long offset) {
    return call(
        chunk,
        offset,
        actor ->
            actor.deleteSnapshots(SnapshotSelectionCriteria.create(offset - 1, Long.MAX_VALUE)));
  }

  private CompletableFuture<byte[]> call(int chunk, long offset, @Nullable Consumer<Call> change) {
    CompletableFuture<byte[]> result = new CompletableFuture<>();
    parent.actorOf(
        Props.create(
            Call.class, () -> new Call(binlogId + "-chunk-" + chunk, offset, change, result)));
    return result;
  }

  static final class Call extends AbstractPersistentActor {
    private final String id;
    private final long offset;
    private final @Nullable Consumer<Call> change;
    private final CompletableFuture<byte[]> result;

    Call(
        String id, long offset, @Nullable Consumer<Call> change, CompletableFuture<byte[]> result) {
      this.id = id;
      this.offset = offset;
      this.change = change;
      this.result = result;
    }

    @Override
    public String persistenceId() {
      return id;
    }

    @Override
    public long snapshotSequenceNr() {
      return offset;
    }

    @Override
    public Recovery recovery() {
      return change != null
          ? Recovery.none()
          : Recovery.create(new SnapshotSelectionCriteria(offset, Long.MAX_VALUE, offset, 0));
    }

    @Override
    public Receive createReceiveRecover() {
      return receiveBuilder()
          .match(SnapshotOffer.class, offer -> result.complete((byte[]) offer.snapshot()))
          .match(
              RecoveryCompleted.class,
              done -> {
                if (change == null) {
                  getContext().stop(getSelf());
                } else {
                  change.accept(this);
                }
              })
          .build();
    }

    @Override
    public Receive createReceive() {
      return receiveBuilder()
          .match(SaveSnapshotSuccess.class, saved -> end(null))
          .match(DeleteSnapshotsSuccess.class, deleted -> end(null))
          .match(SaveSnapshotFailure.class, failed -> end(failed.cause()))
          .match(DeleteSnapshotsFailure.class, failed -> end(failed.cause()))
          .build();
    }

    private void end(@Nullable Throwable failure) {
      if (failure == null) {
        result.complete(DONE);
      } else {
        result.completeExceptionally(failure);
      }
      getContext().stop(getSelf());
    }

    @Override
    public void onRecoveryFailure(Throwable cause, Option<Object> event) {
      result.completeExceptionally(cause);
    }

    @Override
    public void postStop() throws Exception {
      result.completeExceptionally(
          new WindrowException(
              ErrorCode.STORAGE, id + " of the snapshot at offset " + offset + " is missing"));
      super.postStop();
    }
  }
}
