package io.windrow.window.binlog;

import static java.util.Objects.requireNonNull;

import io.windrow.core.error.Formats;
import io.windrow.window.protocol.Cbor;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.Hosting;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.shard.ShardState;
import io.windrow.window.shard.Snapshot;
import io.windrow.window.shard.Written;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.pekko.actor.NoSerializationVerificationNeeded;
import org.apache.pekko.actor.Props;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.persistence.AbstractPersistentActor;
import org.apache.pekko.persistence.DeleteMessagesSuccess;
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
 * The persistent half of a binlog. A persistent actor holds back all its messages while it writes
 * or recovers, so the binlog leaves that to this child, and goes on answering its keys. When a
 * write fails the child stops, and the binlog starts another that replays nothing.
 */
final class Journal extends AbstractPersistentActor {
  record Append(Written event) implements NoSerializationVerificationNeeded {}

  record Save(long offset, Snapshot snapshot) implements NoSerializationVerificationNeeded {}

  /**
   * The binlog's own snapshot. It is saved after all its chunks, so a snapshot cut short is never
   * read.
   *
   * @param stateChunks how many of the chunks hold the shard's state. The others hold rows of disk
   *     tables
   */
  record Manifest(int format, int chunks, int stateChunks) implements Cbor {}

  private record Continue(Runnable step) implements NoSerializationVerificationNeeded {}

  private record Replayed(long offset, Object stored) {}

  private static final int MANIFEST_FORMAT = 1;
  private static final Duration LEASE_POLL = Duration.ofMillis(50);

  private final int shard;
  private final Hosting hosting;
  private final ActorRef<ShardMessage> binlog;
  private final SnapshotChunks chunks;

  /** How many chunks the last snapshot has. The binlog keeps it from one journal to the next. */
  private final AtomicInteger chunkCount;

  private final Deque<Cbor> unwritten = new ArrayDeque<>();
  private boolean writing;

  /** The state that is being recovered, until the binlog has it. */
  private @Nullable ShardState state;

  private Chain chain;

  /** What is replayed while the chunks before it still load. */
  private @Nullable List<Replayed> held;

  private @Nullable Save saving;
  private int obsoleteChunks;
  private long snapshotOffset;
  private long snapshotBytes;
  private long logBytes;

  private Journal(
      int shard,
      ShardContext context,
      boolean recovers,
      AtomicInteger chunkCount,
      ActorRef<ShardMessage> binlog) {
    this.shard = shard;
    this.chunkCount = chunkCount;
    this.binlog = binlog;
    hosting = context.hosting();
    state = recovers ? new ShardState(shard, context) : null;
    chain = new Chain(0, this::apply);
    chunks = new SnapshotChunks(getContext(), persistenceId());
  }

  static Props props(
      int shard,
      ShardContext context,
      boolean recovers,
      AtomicInteger chunkCount,
      ActorRef<ShardMessage> binlog) {
    return Props.create(
        Journal.class, () -> new Journal(shard, context, recovers, chunkCount, binlog));
  }

  @Override
  public String persistenceId() {
    return "binlog-" + shard;
  }

  @Override
  public long snapshotSequenceNr() {
    return snapshotOffset;
  }

  @Override
  public Recovery recovery() {
    return state == null ? Recovery.none() : Recovery.create();
  }

  @Override
  public Receive createReceiveRecover() {
    return receiveBuilder()
        .match(
            SnapshotOffer.class,
            offer -> {
              Manifest manifest = (Manifest) offer.snapshot();
              Formats.check("the snapshot of shard " + shard, manifest.format(), MANIFEST_FORMAT);
              held = new ArrayList<>();
              chunkCount.set(manifest.chunks());
              snapshotOffset = offer.metadata().sequenceNr();
              chain = new Chain(snapshotOffset, this::apply);
              load(manifest, 0, new ArrayDeque<>());
            })
        .match(
            Cbor.class,
            stored -> {
              logBytes +=
                  stored instanceof Chain.Piece piece
                      ? piece.bytes().length
                      : stored instanceof Written event ? event.bytes() : 0;
              if (held == null) {
                chain.replayed(lastSequenceNr(), stored);
              } else {
                held.add(new Replayed(lastSequenceNr(), stored));
              }
            })
        .match(
            RecoveryCompleted.class,
            done -> {
              if (held == null) {
                attempt(this::recovered, this::failed);
              }
            })
        .build();
  }

  private void apply(long offset, Written event) {
    requireNonNull(state).apply(offset, event);
  }

  private void load(Manifest manifest, int number, Queue<byte[]> stateChunks) {
    if (number == manifest.stateChunks()) {
      requireNonNull(state).restore(stateChunks);
    }
    if (number == manifest.chunks()) {
      requireNonNull(held)
          .forEach(replayed -> chain.replayed(replayed.offset(), replayed.stored()));
      held = null;
      recovered();
      return;
    }
    then(
        chunks.load(number, snapshotOffset),
        chunk -> {
          snapshotBytes += chunk.length;
          if (number < manifest.stateChunks()) {
            stateChunks.add(chunk);
          } else {
            requireNonNull(state).restoreRows(chunk);
          }
          load(manifest, number + 1, stateChunks);
        },
        this::failed);
  }

  /** Goes on inside this actor when a call has ended. */
  @SuppressWarnings("FutureReturnValueIgnored") // the outcome becomes a message
  private void then(
      CompletableFuture<byte[]> call, Consumer<byte[]> next, Consumer<Throwable> onFailure) {
    org.apache.pekko.actor.ActorRef self = getSelf();
    call.whenComplete(
        (value, failure) ->
            self.tell(
                new Continue(
                    failure == null
                        ? () -> attempt(() -> next.accept(value), onFailure)
                        : () -> onFailure.accept(failure)),
                self));
  }

  private static void attempt(Runnable step, Consumer<Throwable> onFailure) {
    try {
      step.run();
    } catch (RuntimeException e) {
      onFailure.accept(e);
    }
  }

  private void recovered() {
    if (state != null) {
      chain.finish();
      binlog.tell(new Local.Recovered(state, snapshotBytes, logBytes));
      state = null;
    }
    chain = new Chain(0, this::apply); // lets go of the pieces
    unwritten.addFirst(new Chain.Fence(Written.FORMAT));
    getSelf().tell(new Continue(this::write), getSelf());
  }

  @Override
  public Receive createReceive() {
    return receiveBuilder()
        .match(
            Append.class,
            append -> {
              unwritten.addAll(
                  hosting.isClustered() ? Chain.cut(append.event()) : List.of(append.event()));
              write();
            })
        .match(Continue.class, next -> next.step().run())
        .match(
            Save.class,
            save -> {
              saving = save;
              attempt(() -> saveChunk(save, 0), this::snapshotFailed);
            })
        .match(
            SaveSnapshotSuccess.class,
            saved -> {
              deleteSnapshots(SnapshotSelectionCriteria.create(snapshotOffset - 1, Long.MAX_VALUE));
              deleteObsolete(0);
            })
        .match(SaveSnapshotFailure.class, failed -> snapshotFailed(failed.cause()))
        .match(DeleteMessagesSuccess.class, deleted -> {})
        .match(DeleteSnapshotsSuccess.class, deleted -> {})
        .build();
  }

  /**
   * A write counts only if the lease still holds after it: then no successor can have recovered
   * without it.
   */
  private void write() {
    if (writing || unwritten.isEmpty()) {
      return;
    }
    writing = true;
    underLease(
        () ->
            persist(
                unwritten.remove(),
                stored ->
                    underLease(
                        () -> {
                          if (stored instanceof Written) {
                            binlog.tell(new Local.Persisted(lastSequenceNr()));
                          } else if (stored instanceof Chain.Fence) {
                            binlog.tell(new Local.JournalReady());
                          }
                          writing = false;
                          write();
                        })));
  }

  private void underLease(Runnable step) {
    if (hosting.holdsLease()) {
      step.run();
    } else {
      getContext()
          .getSystem()
          .scheduler()
          .scheduleOnce(
              LEASE_POLL,
              getSelf(),
              new Continue(() -> underLease(step)),
              getContext().getDispatcher(),
              getSelf());
    }
  }

  private void saveChunk(Save save, int number) {
    byte[] chunk = save.snapshot().nextChunk();
    if (chunk != null) {
      then(
          chunks.save(number, save.offset(), chunk),
          saved -> saveChunk(save, number + 1),
          this::snapshotFailed);
      return;
    }
    snapshotOffset = save.offset();
    obsoleteChunks = Math.max(chunkCount.getAndSet(number), number);
    saveSnapshot(new Manifest(MANIFEST_FORMAT, number, save.snapshot().stateChunks()));
  }

  private void deleteObsolete(int number) {
    if (number < obsoleteChunks) {
      then(
          chunks.deleteBefore(number, snapshotOffset),
          deleted -> deleteObsolete(number + 1),
          this::snapshotFailed);
    } else {
      deleteMessages(snapshotOffset);
      snapshotEnded();
    }
  }

  private void snapshotFailed(Throwable cause) {
    getContext()
        .getSystem()
        .log()
        .warning(
            "The snapshot of shard {} failed, and its binlog is kept: {}", shard, cause.toString());
    snapshotEnded();
  }

  private void snapshotEnded() {
    requireNonNull(saving).snapshot().close();
    saving = null;
    binlog.tell(new Local.Snapshotted());
  }

  private void failed(Throwable cause) {
    binlog.tell(new Local.JournalFailed(cause));
    getContext().stop(getSelf());
  }

  @Override
  public void onRecoveryFailure(Throwable cause, Option<Object> event) {
    failed(cause);
  }

  @Override
  public void onPersistFailure(Throwable cause, Object event, long sequenceNr) {
    failed(cause);
  }

  @Override
  public void onPersistRejected(Throwable cause, Object event, long sequenceNr) {
    failed(cause);
  }

  @Override
  public void postStop() throws Exception {
    if (state != null) {
      state.close();
    }
    super.postStop();
  }
}
