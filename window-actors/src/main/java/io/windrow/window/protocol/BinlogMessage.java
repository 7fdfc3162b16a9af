package io.windrow.window.protocol;

import java.util.List;
import java.util.UUID;
import org.apache.pekko.actor.typed.ActorRef;
import org.jspecify.annotations.Nullable;

/** What a shard's binlog is told by routers and by other binlogs. */
public sealed interface BinlogMessage extends ShardMessage, Cbor {
  /** A message whose sender waits until the journal has taken it. */
  sealed interface Change extends BinlogMessage {
    ActorRef<Reply> replyTo();
  }

  /**
   * Persists entries for any shards, and is answered when all of them have applied theirs. In their
   * place it may have one parcel of {@link Proposal}s. Then the reply says how many changed
   * nothing.
   *
   * @param indexIds the table's indexes as the sender knows them. If they have changed, it must
   *     start over
   * @param idempotencyKey if this binlog has seen it, the entries are not applied again
   * @param attempt the same for a message that may be sent again after a move; else 0
   * @param catalogVersion no node may apply the entries before it has this version
   */
  record Write(
      long tableId,
      List<Long> indexIds,
      @Nullable UUID idempotencyKey,
      long attempt,
      long catalogVersion,
      List<Parcel> parcels,
      ActorRef<Reply> replyTo)
      implements Change {
    public Write answeredTo(ActorRef<Reply> other) {
      return new Write(tableId, indexIds, idempotencyKey, attempt, catalogVersion, parcels, other);
    }

    @Override
    public long bytes() {
      return parcels.stream().mapToLong(parcel -> 32 + parcel.entries().length).sum();
    }
  }

  /** Persists a {@link Receipt}, unless its key has one. The reply is the one that stands. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Keep(UUID idempotencyKey, byte[] receipt, ActorRef<Reply> replyTo) implements Change {
    @Override
    public long bytes() {
      return receipt.length;
    }
  }

  /** Persists those offsets of a source that have the next version. The reply is all that stand. */
  record Advance(long sourceId, List<Offset> offsets, ActorRef<Reply> replyTo) implements Change {
    @Override
    public long bytes() {
      return offsets.stream().mapToLong(offset -> 48 + offset.value().length).sum();
    }
  }

  /** Is answered with the binlog's offset, and the entries of history that are in no file yet. */
  record Collect(ActorRef<Reply> replyTo) implements BinlogMessage {}

  /** The history up to this offset is in files. */
  record Filed(long offset, ActorRef<Reply> replyTo) implements Change {}

  /** Starts the binlog, if it does not run. */
  record Wake() implements BinlogMessage {}

  /**
   * Is answered when all earlier writes are applied everywhere, with the highest arrival so far.
   */
  record Sync(ActorRef<Reply> replyTo) implements Change {}

  /**
   * Copies the next rows that the source index has in this shard into a new index. The reply is the
   * bookmark for the next step, which is empty before the first and after the last. A step may be
   * repeated, also on another node.
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Copy(byte[] bookmark, long sourceId, long indexId, ActorRef<Reply> replyTo)
      implements Change {
    @Override
    public long bytes() {
      return bookmark.length;
    }
  }

  /**
   * Is answered with the id, rows, bytes in memory and bytes on disk of each index here, as
   * varints.
   */
  record Measure(ActorRef<Reply> replyTo) implements BinlogMessage {}

  /**
   * Entries that another binlog persisted for this one, oldest first. It is sent until it is
   * confirmed.
   */
  record Forward(int source, long catalogVersion, List<Forwarded> parcels)
      implements BinlogMessage {
    @Override
    public long bytes() {
      return parcels.stream().mapToLong(parcel -> 32 + parcel.entries().length).sum();
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Forwarded(long offset, byte[] entries) {}

  /** The target has persisted and applied all that this binlog forwarded up to the offset. */
  record Confirm(int target, long offset) implements BinlogMessage {}
}
