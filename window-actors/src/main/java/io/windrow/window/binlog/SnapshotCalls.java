package io.windrow.window.binlog;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.storage.snapshot.ChunkStore;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.ExtendedActorSystem;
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
 * Pekko's snapshot store, with calls that block. Pekko reaches it only through a persistent actor,
 * so each call is a short-lived one.
 */
final class SnapshotCalls {
  /** A stored value, and the sequence number that it is under. */
  record Found(long offset, Object value) {}

  private final ExtendedActorSystem system;

  SnapshotCalls(ActorSystem system) {
    this.system = (ExtendedActorSystem) system;
  }

  /** The newest value from one offset to another, both included. */
  Optional<Found> load(String id, long from, long to) {
    return call(id, from, to, null);
  }

  byte[] loadBytes(String id, long offset) {
    return (byte[])
        load(id, offset, offset)
            .orElseThrow(
                () ->
                    new WindrowException(
                        ErrorCode.STORAGE,
                        id + " of the snapshot at offset " + offset + " is missing"))
            .value();
  }

  void save(String id, long offset, Object value) {
    Optional<Found> unused = call(id, offset, offset, actor -> actor.saveSnapshot(value));
  }

  void delete(String id, long from, long to) {
    Optional<Found> unused = call(id, from, to, actor -> actor.deleteSnapshots(actor.range));
  }

  /**
   * Chunk {@code n} of the snapshot at an offset is the value at that offset of an id of its own.
   */
  ChunkStore chunks(String prefix) {
    return new ChunkStore() {
      @Override
      public byte[] load(long offset, int number) {
        return loadBytes(prefix + number, offset);
      }

      @Override
      public void save(long offset, int number, byte[] bytes) {
        SnapshotCalls.this.save(prefix + number, offset, bytes);
      }

      @Override
      public void delete(long offset, int number) {
        SnapshotCalls.this.delete(prefix + number, offset, offset);
      }

      /** Chunks are saved in the order of their numbers, so none follows a missing one. */
      @Override
      public void deleteBetween(long after, long before) {
        for (int number = 0;
            after + 1 < before
                && SnapshotCalls.this.load(prefix + number, after + 1, before - 1).isPresent();
            number++) {
          SnapshotCalls.this.delete(prefix + number, after + 1, before - 1);
        }
      }
    };
  }

  private Optional<Found> call(String id, long from, long to, @Nullable Consumer<Call> change) {
    CompletableFuture<Optional<Found>> result = new CompletableFuture<>();
    SnapshotSelectionCriteria range = new SnapshotSelectionCriteria(to, Long.MAX_VALUE, from, 0);
    try {
      system.systemActorOf(
          Props.create(Call.class, () -> new Call(id, range, change, result)),
          "snapshot-call-" + UUID.randomUUID());
      return result.get();
    } catch (IllegalStateException e) {
      throw stopping();
    } catch (ExecutionException e) {
      throw WindrowException.from(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw stopping();
    }
  }

  private static WindrowException stopping() {
    return new WindrowException(ErrorCode.CANCELLED, "the node is stopping");
  }

  static final class Call extends AbstractPersistentActor {
    private final String id;
    private final SnapshotSelectionCriteria range;
    private final @Nullable Consumer<Call> change;
    private final CompletableFuture<Optional<Found>> result;

    Call(
        String id,
        SnapshotSelectionCriteria range,
        @Nullable Consumer<Call> change,
        CompletableFuture<Optional<Found>> result) {
      this.id = id;
      this.range = range;
      this.change = change;
      this.result = result;
    }

    @Override
    public String persistenceId() {
      return id;
    }

    @Override
    public long snapshotSequenceNr() {
      return range.maxSequenceNr();
    }

    /** It replays no event. */
    @Override
    public Recovery recovery() {
      return change != null ? Recovery.none() : Recovery.create(range, Long.MAX_VALUE, 0);
    }

    @Override
    public Receive createReceiveRecover() {
      return receiveBuilder()
          .match(
              SnapshotOffer.class,
              offer ->
                  result.complete(
                      Optional.of(new Found(offer.metadata().sequenceNr(), offer.snapshot()))))
          .match(
              RecoveryCompleted.class,
              done -> {
                if (change == null) {
                  end(null);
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
        result.complete(Optional.empty());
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
      result.completeExceptionally(stopping());
      super.postStop();
    }
  }
}
