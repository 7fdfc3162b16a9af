package io.windrow.window.protocol;

import java.util.List;
import org.apache.pekko.actor.typed.ActorRef;

/** What a key's entity is asked. */
public sealed interface KeyMessage extends ShardMessage, Cbor {
  ActorRef<Reply> replyTo();

  /** Runs fragments of a deployment. The reply has a value for each. */
  record Evaluate(long deploymentId, List<Call> calls, ActorRef<Reply> replyTo)
      implements KeyMessage {
    @Override
    public long bytes() {
      return calls.stream().mapToLong(call -> 32 + call.input().length).sum();
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Call(int fragment, byte[] input) {}

  /**
   * Reads backwards from a position, as far as {@code oldestTime} and at most {@code limit} rows.
   * The reply is one piece of {@link StampedRows}; more may follow if it is full.
   */
  record Fetch(
      long indexId, long time, long arrival, long oldestTime, long limit, ActorRef<Reply> replyTo)
      implements KeyMessage {}
}
