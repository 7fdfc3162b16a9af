package io.windrow.window.binlog;

import io.windrow.core.row.Key;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.ActiveKey;
import io.windrow.window.shard.ShardState;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.pekko.actor.NoSerializationVerificationNeeded;
import org.apache.pekko.actor.typed.ActorRef;

/**
 * The messages that stay on a shard's node: between its binlog, the binlog's journal, and its keys.
 */
public sealed interface Local extends ShardMessage, NoSerializationVerificationNeeded {
  /** A key's entity has started, and asks for its state. */
  record Claim(long databaseId, Key key, ActorRef<ShardMessage> entity) implements Local {}

  /** The answer. The entity marks the lease each time that it is used. */
  record Lease(ActiveKey state, AtomicBoolean used) implements Local {}

  /** The entity has stopped, in whatever way. */
  record Released(Claim claim) implements Local {}

  /** Asks an idle entity to passivate. */
  record Rest() implements Local {}

  /** Indexes were dropped. */
  record CatalogShrank() implements Local {}

  /** No other node has a binlog for the shard. */
  record Granted() implements Local {}

  record Recovered(ShardState state, long snapshotBytes, long logBytes) implements Local {}

  record Persisted(long offset) implements Local {}

  /** The snapshot was written, or has failed and left the binlog as it was. */
  record Snapshotted() implements Local {}

  record JournalFailed(Throwable cause) implements Local {}

  /** The journal takes writes. */
  record JournalReady() implements Local {}

  record RetryJournal() implements Local {}

  record Upkeep() implements Local {}

  record Resend() implements Local {}
}
