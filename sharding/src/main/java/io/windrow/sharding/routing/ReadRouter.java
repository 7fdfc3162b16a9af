package io.windrow.sharding.routing;

import io.windrow.cluster.lease.Picture;
import io.windrow.cluster.lease.Quorum;
import io.windrow.cluster.member.Members;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.Reservation;
import io.windrow.sharding.remote.CallKind;
import io.windrow.sharding.remote.RemoteCalls;
import io.windrow.sharding.standby.NodeStandbys;
import io.windrow.window.protocol.Read;
import io.windrow.window.protocol.Reply;
import io.windrow.window.read.Reader;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.shard.ShardState;
import io.windrow.window.transfer.Asking;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.apache.pekko.actor.typed.ActorSystem;
import org.jspecify.annotations.Nullable;

/**
 * Takes a read to a copy of its shard: to the owner, or to a standby while that is silent or
 * moving. Where no copy is known to answer, it goes through Cluster Sharding, and waits for the
 * shard's next owner.
 */
final class ReadRouter {
  private final ShardContext context;
  private final Reader reader;
  private final Quorum quorum;
  private final Members members;
  private final NodeStandbys standbys;
  private final RemoteCalls<Read> remote;
  private final Executor threads;

  ReadRouter(
      ActorSystem<?> system,
      ShardContext context,
      Reader reader,
      Quorum quorum,
      Members members,
      NodeStandbys standbys) {
    this.context = context;
    this.reader = reader;
    this.quorum = quorum;
    this.members = members;
    this.standbys = standbys;
    threads = system.executionContext();
    remote =
        new RemoteCalls<>(
            system, CallKind.READS, members, quorum::picture, context, this::readHere);
  }

  RemoteCalls<Read> remote() {
    return remote;
  }

  private CompletableFuture<Reply> readHere(int shard, Read read, Reservation memory) {
    ShardState owned = context.hosting().slot(shard).state();
    return owned != null
        ? reader.read(owned, read, memory)
        : standbys
            .level(shard)
            .thenComposeAsync(
                copy ->
                    copy.map(state -> reader.read(state, read, memory))
                        .orElseGet(() -> CompletableFuture.completedFuture(Reply.NOT_HERE)),
                threads);
  }

  /** For a shard that this node does not own. {@code last} asks through Cluster Sharding. */
  CompletableFuture<Reply> read(int shard, Read read, Supplier<CompletableFuture<Reply>> last) {
    Errand errand = new Errand(shard, read, last);
    errand.next();
    return errand.result;
  }

  /** One read. Several copies may have it at once, and the first answer counts. */
  private final class Errand implements RemoteCalls.Caller {
    final CompletableFuture<Reply> result = new CompletableFuture<>();
    private final int shard;
    private final Read read;
    private final Supplier<CompletableFuture<Reply>> last;
    private final List<String> asked = new ArrayList<>(2);
    private boolean askedHere;
    private boolean askedLast;

    Errand(int shard, Read read, Supplier<CompletableFuture<Reply>> last) {
      this.shard = shard;
      this.read = read;
      this.last = last;
    }

    void next() {
      if (!result.isDone()) {
        choose().run();
      }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the outcome completes the result
    private synchronized Runnable choose() {
      Picture picture = quorum.picture();
      Picture.Owner owner = picture.owner(shard);
      if (owner != null && mayAsk(owner.node()) && remote.answers(owner.node())) {
        return ask(owner.node());
      }
      if (!askedHere
          && (standbys.follows(shard) || context.hosting().slot(shard).state() != null)) {
        askedHere = true;
        return () -> {
          Reservation memory = context.budget().open();
          readHere(shard, read, memory)
              .exceptionally(Reply::failure)
              .thenAccept(
                  reply -> {
                    memory.close();
                    replied(reply);
                  });
        };
      }
      Optional<String> standby =
          picture.standbys(shard).stream()
              .filter(this::mayAsk)
              .max(Comparator.comparing(remote::answers));
      if (standby.isPresent()) {
        return ask(standby.get());
      }
      boolean isNew = !askedLast;
      askedLast = true;
      return isNew ? () -> last.get().whenComplete(this::settle) : () -> {};
    }

    private boolean mayAsk(String node) {
      return !asked.contains(node) && RemoteCalls.takes(read) && !members.isSelf(node);
    }

    private Runnable ask(String node) {
      asked.add(node);
      return () -> remote.send(node, shard, read, this);
    }

    private void settle(Reply reply, @Nullable Throwable failure) {
      boolean unused =
          failure == null ? result.complete(reply) : result.completeExceptionally(failure);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // the outcome completes the result
    public void replied(Reply reply) {
      if (reply.ticket() != null) {
        context.depot().unwrap(reply).whenComplete(this::settle);
      } else if (reply.error() != null
          && (reply.equals(Reply.NOT_HERE)
              || reply.equals(Reply.NO_LEASE)
              || reply.equals(Asking.UNANSWERED))) {
        next();
      } else {
        result.complete(reply);
      }
    }

    @Override
    public void overdue() {
      next();
    }

    @Override
    public void expired() {
      result.completeExceptionally(
          new WindrowException(
              ErrorCode.UNAVAILABLE, "no copy of shard " + shard + " answered in time"));
    }
  }
}
