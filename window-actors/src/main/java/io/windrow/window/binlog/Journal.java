package io.windrow.window.binlog;

import static java.util.Objects.requireNonNull;

import io.windrow.core.error.Formats;
import io.windrow.window.protocol.Cbor;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.shard.ShardState;
import io.windrow.window.shard.Written;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.pekko.actor.NoSerializationVerificationNeeded;
import org.apache.pekko.actor.Props;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.persistence.AbstractPersistentActor;
import org.apache.pekko.persistence.DeleteMessagesSuccess;
import org.apache.pekko.persistence.DeleteSnapshotsSuccess;
import org.apache.pekko.persistence.RecoveryCompleted;
import org.apache.pekko.persistence.SaveSnapshotFailure;
import org.apache.pekko.persistence.SaveSnapshotSuccess;
import org.apache.pekko.persistence.SnapshotOffer;
import org.apache.pekko.persistence.SnapshotSelectionCriteria;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * The persistent half of a binlog. A persistent actor holds back all its messages while it writes
 * or recovers, so the binlog leaves that to this child, and goes on answering its keys.
 */
final class Journal extends AbstractPersistentActor {
  record Append(Written event) implements NoSerializationVerificationNeeded {}

  record Save(long offset, List<byte[]> chunks) implements NoSerializationVerificationNeeded {}

  /**
   * The binlog's own snapshot. It is saved after all its chunks, so a snapshot cut short is never
   * read.
   */
  record Manifest(int format, int chunks) implements Cbor {}

  private record ChunksSaved(long offset, int count) implements NoSerializationVerificationNeeded {}

  private record ChunksLoaded(Queue<byte[]> chunks) implements NoSerializationVerificationNeeded {}

  private record Failed(Throwable cause, boolean whileLoading)
      implements NoSerializationVerificationNeeded {}

  private record Replayed(long offset, Written event) {}

  private static final int MANIFEST_FORMAT = 1;

  private final int shard;
  private final ActorRef<ShardMessage> binlog;
  private final ShardState state;
  private final SnapshotChunks chunks;

  /** The events that are replayed while the chunks before them still load. */
  private @Nullable List<Replayed> held;

  private long snapshotOffset;
  private int chunkCount;
  private int obsoleteChunks;
  private long snapshotBytes;
  private long logBytes;

  private Journal(int shard, ShardContext context, ActorRef<ShardMessage> binlog) {
    this.shard = shard;
    this.binlog = binlog;
    state = new ShardState(shard, context);
    chunks = new SnapshotChunks(getContext(), persistenceId());
  }

  static Props props(int shard, ShardContext context, ActorRef<ShardMessage> binlog) {
    return Props.create(Journal.class, () -> new Journal(shard, context, binlog));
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
  public Receive createReceiveRecover() {
    return receiveBuilder()
        .match(
            SnapshotOffer.class,
            offer -> load((Manifest) offer.snapshot(), offer.metadata().sequenceNr()))
        .match(
            Written.class,
            event -> {
              logBytes += event.bytes();
              if (held == null) {
                state.apply(lastSequenceNr(), event);
              } else {
                held.add(new Replayed(lastSequenceNr(), event));
              }
            })
        .match(
            RecoveryCompleted.class,
            done -> {
              if (held == null) {
                recovered();
              }
            })
        .build();
  }

  private void load(Manifest manifest, long offset) {
    Formats.check("the snapshot of shard " + shard, manifest.format(), MANIFEST_FORMAT);
    held = new ArrayList<>();
    chunkCount = manifest.chunks();
    List<CompletableFuture<byte[]>> loads =
        IntStream.range(0, chunkCount).mapToObj(chunk -> chunks.load(chunk, offset)).toList();
    whenAll(
        loads,
        () ->
            new ChunksLoaded(
                loads.stream()
                    .map(CompletableFuture::join)
                    .collect(Collectors.toCollection(ArrayDeque::new))),
        true);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the outcome becomes a message
  private void whenAll(
      List<CompletableFuture<byte[]>> calls, Supplier<Object> message, boolean loading) {
    org.apache.pekko.actor.ActorRef self = getSelf();
    CompletableFuture.allOf(calls.toArray(new CompletableFuture<?>[0]))
        .whenComplete(
            (done, failure) ->
                self.tell(failure == null ? message.get() : new Failed(failure, loading), self));
  }

  private void restore(ChunksLoaded loaded) {
    snapshotBytes = loaded.chunks().stream().mapToLong(chunk -> chunk.length).sum();
    try {
      state.restore(loaded.chunks());
      requireNonNull(held).forEach(replayed -> state.apply(replayed.offset(), replayed.event()));
      held = null;
      recovered();
    } catch (RuntimeException e) {
      onRecoveryFailure(e, Option.empty());
    }
  }

  private void recovered() {
    binlog.tell(new Local.Recovered(state, snapshotBytes, logBytes));
  }

  @Override
  public Receive createReceive() {
    return receiveBuilder()
        .match(
            Append.class,
            append ->
                persist(
                    append.event(), event -> binlog.tell(new Local.Persisted(lastSequenceNr()))))
        .match(ChunksLoaded.class, this::restore)
        .match(Save.class, this::saveChunks)
        .match(
            ChunksSaved.class,
            saved -> {
              snapshotOffset = saved.offset();
              obsoleteChunks = Math.max(chunkCount, saved.count());
              chunkCount = saved.count();
              saveSnapshot(new Manifest(MANIFEST_FORMAT, saved.count()));
            })
        .match(SaveSnapshotSuccess.class, saved -> deleteObsolete())
        .match(
            Local.Snapshotted.class,
            done -> {
              deleteMessages(snapshotOffset);
              binlog.tell(done);
            })
        .match(SaveSnapshotFailure.class, failed -> snapshotFailed(failed.cause()))
        .match(
            Failed.class,
            failed -> {
              if (failed.whileLoading()) {
                onRecoveryFailure(failed.cause(), Option.empty());
              } else {
                snapshotFailed(failed.cause());
              }
            })
        .match(DeleteMessagesSuccess.class, deleted -> {})
        .match(DeleteSnapshotsSuccess.class, deleted -> {})
        .build();
  }

  private void saveChunks(Save save) {
    long offset = save.offset();
    int count = save.chunks().size();
    whenAll(
        IntStream.range(0, count)
            .mapToObj(chunk -> chunks.save(chunk, offset, save.chunks().get(chunk)))
            .toList(),
        () -> new ChunksSaved(offset, count),
        false);
  }

  private void deleteObsolete() {
    deleteSnapshots(SnapshotSelectionCriteria.create(snapshotOffset - 1, Long.MAX_VALUE));
    whenAll(
        IntStream.range(0, obsoleteChunks)
            .mapToObj(chunk -> chunks.deleteBefore(chunk, snapshotOffset))
            .toList(),
        () -> new Local.Snapshotted(),
        false);
  }

  private void snapshotFailed(Throwable cause) {
    getContext()
        .getSystem()
        .log()
        .warning(
            "The snapshot of shard {} failed, and its binlog is kept: {}", shard, cause.toString());
    binlog.tell(new Local.Snapshotted());
  }

  @Override
  public void onRecoveryFailure(Throwable cause, Option<Object> event) {
    state.close();
    binlog.tell(new Local.JournalFailed(cause));
  }

  @Override
  public void onPersistFailure(Throwable cause, Object event, long sequenceNr) {
    binlog.tell(new Local.JournalFailed(cause));
  }

  @Override
  public void onPersistRejected(Throwable cause, Object event, long sequenceNr) {
    binlog.tell(new Local.JournalFailed(cause));
  }
}
