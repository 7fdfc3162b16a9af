package io.windrow.window.protocol;

import java.util.List;
import org.apache.pekko.actor.typed.ActorRef;

/** What is read where a shard is, without its binlog. */
public sealed interface Read extends ShardMessage, Cbor {
  long databaseId();

  /**
   * The database's epoch of loads as the caller knows it. Under another, the reply is {@link
   * Reply#OUTDATED}.
   */
  long epoch();

  ActorRef<Reply> replyTo();

  /** A read of one key. */
  sealed interface OfKey extends Read {
    byte[] key();
  }

  /** Runs fragments of a deployment. The reply has a value for each. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Evaluate(
      long databaseId,
      long epoch,
      byte[] key,
      long deploymentId,
      List<Call> calls,
      ActorRef<Reply> replyTo)
      implements OfKey {
    @Override
    public long bytes() {
      return key.length + calls.stream().mapToLong(call -> 32 + call.input().length).sum();
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Call(int fragment, byte[] input) {}

  /**
   * Reads backwards from a position, as far as {@code oldestTime} and at most {@code limit} rows.
   * The reply is one piece of {@link StampedRows}; more may follow if it is full.
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Fetch(
      long databaseId,
      long epoch,
      byte[] key,
      long indexId,
      long time,
      long arrival,
      long oldestTime,
      long limit,
      ActorRef<Reply> replyTo)
      implements OfKey {
    @Override
    public long bytes() {
      return key.length;
    }
  }

  /**
   * Reads the next rows of an index. The reply has the bookmark for the next step, which is empty
   * before the first and after the last, and the rows as {@link StampedRows}.
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Scan(long databaseId, long epoch, long indexId, byte[] bookmark, ActorRef<Reply> replyTo)
      implements Read {
    @Override
    public long bytes() {
      return bookmark.length;
    }
  }
}
