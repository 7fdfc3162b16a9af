package io.windrow.sharding.routing;

import io.windrow.cluster.lease.Picture;
import io.windrow.cluster.lease.Quorum;
import io.windrow.cluster.member.Members;
import io.windrow.sharding.remote.CallKind;
import io.windrow.sharding.remote.RemoteCalls;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Reply;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.transfer.Asking;
import java.util.concurrent.CompletableFuture;
import org.apache.pekko.actor.typed.ActorSystem;

/**
 * Takes a write to the node that owns its shard, together with the others for that node. There it
 * passes Cluster Sharding, which knows best if the shard has moved.
 */
final class WriteRouter {
  /** Asks through Cluster Sharding. */
  interface Sharding {
    CompletableFuture<Reply> ask(int shard, BinlogMessage.Write write);
  }

  private final Quorum quorum;
  private final Members members;
  private final Sharding sharding;
  private final RemoteCalls<BinlogMessage.Write> remote;

  WriteRouter(
      ActorSystem<?> system,
      ShardContext context,
      Quorum quorum,
      Members members,
      Sharding sharding) {
    this.quorum = quorum;
    this.members = members;
    this.sharding = sharding;
    remote =
        new RemoteCalls<>(
            system,
            CallKind.WRITES,
            members,
            quorum::picture,
            context,
            (shard, write, memory) -> sharding.ask(shard, write));
  }

  RemoteCalls<BinlogMessage.Write> remote() {
    return remote;
  }

  CompletableFuture<Reply> send(int shard, BinlogMessage.Write write) {
    Picture.Owner owner = quorum.picture().owner(shard);
    if (owner == null
        || members.isSelf(owner.node())
        || !RemoteCalls.takes(write)
        || !remote.answers(owner.node())) {
      return sharding.ask(shard, write);
    }
    CompletableFuture<Reply> result = new CompletableFuture<>();
    remote.send(
        owner.node(),
        shard,
        write,
        new RemoteCalls.Caller() {
          /** The node may have stopped under it. The same write is safe to repeat. */
          @Override
          @SuppressWarnings("FutureReturnValueIgnored") // the outcome completes the result
          public void replied(Reply reply) {
            if (reply.error() != null && reply.equals(Asking.UNANSWERED)) {
              sharding.ask(shard, write).exceptionally(Reply::failure).thenAccept(result::complete);
            } else {
              result.complete(reply);
            }
          }

          /** {@link PendingCalls} sends it again when the shard has a new owner. */
          @Override
          public void overdue() {}

          @Override
          public void expired() {
            result.completeExceptionally(Asking.timedOut());
          }
        });
    return result;
  }
}
