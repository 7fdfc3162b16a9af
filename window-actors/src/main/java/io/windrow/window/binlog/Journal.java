package io.windrow.window.binlog;

import static java.util.Objects.requireNonNull;

import io.windrow.storage.snapshot.Chunk;
import io.windrow.storage.snapshot.Shelf;
import io.windrow.window.protocol.Cbor;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.Hosting;
import io.windrow.window.shard.ShardState;
import io.windrow.window.shard.Written;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.apache.pekko.actor.NoSerializationVerificationNeeded;
import org.apache.pekko.actor.Props;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.persistence.AbstractPersistentActor;
import org.apache.pekko.persistence.DeleteMessagesSuccess;
import org.apache.pekko.persistence.Recovery;
import org.apache.pekko.persistence.RecoveryCompleted;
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

  /** A snapshot has the events up to this offset. */
  record Trim(long offset) implements NoSerializationVerificationNeeded {}

  /**
   * The binlog's own snapshot, which names the chunks of the shard's. Its class name is stored.
   *
   * @param chunks how many chunks a snapshot of format 1 has, or has left
   * @param stateChunks in format 1, how many of them hold the stream
   * @param stream from format 2, the chunks of the stream
   * @param contents from format 2, all chunks
   */
  record Manifest(
      int format,
      int chunks,
      int stateChunks,
      @Nullable List<Chunk> stream,
      Shelf.@Nullable Contents contents)
      implements Cbor {}

  private record Continue(Runnable step) implements NoSerializationVerificationNeeded {}

  private static final Duration LEASE_POLL = Duration.ofMillis(50);

  private final int shard;
  private final Hosting hosting;
  private final ActorRef<ShardMessage> binlog;
  private final Deque<Cbor> unwritten = new ArrayDeque<>();
  private final long snapshotOffset;
  private boolean writing;

  /** Null once the binlog has the state, and in a journal that replays nothing. */
  private @Nullable Chain chain;

  private long logBytes;

  private Journal(
      int shard, Hosting hosting, @Nullable ShardState state, ActorRef<ShardMessage> binlog) {
    this.shard = shard;
    this.hosting = hosting;
    this.binlog = binlog;
    snapshotOffset = state == null ? 0 : state.offset();
    chain = state == null ? null : new Chain(snapshotOffset, state::apply);
  }

  /** It replays into the state what came after its snapshot. Without a state it only writes. */
  static Props props(
      int shard, Hosting hosting, @Nullable ShardState state, ActorRef<ShardMessage> binlog) {
    return Props.create(Journal.class, () -> new Journal(shard, hosting, state, binlog))
        .withDispatcher(BinlogSettings.DISPATCHER);
  }

  static String idOf(int shard) {
    return "binlog-" + shard;
  }

  @Override
  public String persistenceId() {
    return idOf(shard);
  }

  @Override
  public Recovery recovery() {
    return chain == null
        ? Recovery.none()
        : Recovery.create(
            new SnapshotSelectionCriteria(snapshotOffset, Long.MAX_VALUE, snapshotOffset, 0));
  }

  @Override
  public Receive createReceiveRecover() {
    return receiveBuilder()
        .match(SnapshotOffer.class, loadedAlready -> {})
        .match(
            Cbor.class,
            stored -> {
              logBytes +=
                  stored instanceof Chain.Piece piece
                      ? piece.bytes().length
                      : stored instanceof Written event ? event.bytes() : 0;
              requireNonNull(chain).replayed(lastSequenceNr(), stored);
            })
        .match(RecoveryCompleted.class, done -> recovered())
        .build();
  }

  private void recovered() {
    if (chain != null) {
      try {
        chain.finish();
      } catch (RuntimeException e) {
        failed(e);
        return;
      }
      chain = null;
      binlog.tell(new Local.Recovered(logBytes));
    }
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
        .match(Trim.class, trim -> deleteMessages(trim.offset()))
        .match(DeleteMessagesSuccess.class, deleted -> {})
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
}
