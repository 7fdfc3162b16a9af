package io.windrow.window.key;

import io.windrow.window.binlog.Local;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.KeyMessage;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.Hosting;
import io.windrow.window.shard.ShardContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.sharding.typed.javadsl.ClusterSharding;
import org.jspecify.annotations.Nullable;

/**
 * A key in use. It claims its state from the shard's binlog, which takes it back when the entity
 * stops.
 */
public final class KeyEntity {
  private static final int MOST_WAITING = 10_000;

  /** A claim is lost if the binlog restarts before it answers. */
  private static final Duration CLAIM_AGAIN_AFTER = Duration.ofSeconds(1);

  /** After a move, the key may start before its binlog. */
  private static final Duration CLAIM_SOON = Duration.ofMillis(100);

  private final ActorContext<ShardMessage> actor;
  private final String id;
  private final ActorRef<ClusterSharding.ShardCommand> shard;
  private final Consumer<ShardMessage> binlog;
  private final Fragments fragments;
  private final Executor workers;
  private final ShardContext context;
  private final Hosting.Slot slot;
  private final NearbyKeys nearby;

  private final AtomicInteger atWorkers = new AtomicInteger();
  private final List<KeyMessage> waiting = new ArrayList<>();
  private @Nullable KeyReader reader;

  private KeyEntity(
      ActorContext<ShardMessage> actor,
      String id,
      ActorRef<ClusterSharding.ShardCommand> shard,
      Consumer<ShardMessage> binlog,
      Fragments fragments,
      Executor workers,
      NearbyKeys nearby,
      ShardContext context) {
    this.actor = actor;
    this.id = id;
    this.shard = shard;
    this.binlog = binlog;
    this.fragments = fragments;
    this.workers = workers;
    this.nearby = nearby;

    this.context = context;
    slot = context.hosting().slot(Integer.parseInt(Addresses.shardId(id)));
  }

  /**
   * {@code binlog} sends to the binlog of this key's shard. {@code workers} take the reads of a hot
   * key, and those that may wait for a disk.
   */
  public static Behavior<ShardMessage> create(
      String id,
      ActorRef<ClusterSharding.ShardCommand> shard,
      Consumer<ShardMessage> binlog,
      Fragments fragments,
      Executor workers,
      NearbyKeys nearby,
      ShardContext context) {
    return Behaviors.setup(
        actor ->
            new KeyEntity(actor, id, shard, binlog, fragments, workers, nearby, context)
                .behavior());
  }

  private Behavior<ShardMessage> behavior() {
    return Behaviors.receive(ShardMessage.class)
        .onAnyMessage(this::receive)
        .onSignal(
            PostStop.class,
            stop -> {
              endLease();
              return Behaviors.same();
            })
        .build();
  }

  private void endLease() {
    if (reader != null) {
      nearby.remove(id, reader);
    }
  }

  private Behavior<ShardMessage> receive(ShardMessage message) {
    if (message instanceof KeyMessage call) {
      if (reader != null && reader.isCurrent()) {
        serve(call, reader);
      } else {
        hold(call);
      }
    } else if (message instanceof Local.Lease lease) {
      endLease();
      KeyReader granted = new KeyReader(lease, fragments, slot);
      reader = granted;
      waiting.forEach(call -> serve(call, granted));
      waiting.clear();
      nearby.add(id, granted);
    } else if (!waiting.isEmpty()) {
      claim();
    } else if (message instanceof Local.Rest) {
      shard.tell(new ClusterSharding.Passivate<>(actor.getSelf()));
    }
    return Behaviors.same();
  }

  private void hold(KeyMessage call) {
    if (waiting.size() == MOST_WAITING) {
      call.replyTo().tell(Reply.later("the key's shard is not ready"));
      return;
    }
    waiting.add(call);
    if (waiting.size() == 1) {
      claim();
    }
  }

  private void claim() {
    binlog.accept(new Local.Claim(Addresses.databaseId(id), Addresses.key(id), actor.getSelf()));
    actor.scheduleOnce(
        slot.incarnation() == 0 ? CLAIM_SOON : CLAIM_AGAIN_AFTER,
        actor.getSelf(),
        new Local.Resend());
  }

  private void serve(KeyMessage call, KeyReader held) {
    if (!held.heat.arrived(System.nanoTime()) && !held.mayBlock()) {
      read(call, held);
    } else if (atWorkers.get() >= MOST_WAITING) {
      call.replyTo().tell(Reply.later("the key has too many reads waiting"));
    } else {
      atWorkers.incrementAndGet();
      workers.execute(
          () -> {
            atWorkers.decrementAndGet();
            read(call, held);
          });
    }
  }

  private void read(KeyMessage call, KeyReader held) {
    Reply reply = held.answer(call);
    context.depot().reply(call.replyTo(), context.hosting().holdsLease() ? reply : Reply.NO_LEASE);
  }
}
