package io.windrow.window.key;

import io.windrow.window.binlog.Local;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.ActiveKey;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.sharding.typed.javadsl.ClusterSharding;
import org.jspecify.annotations.Nullable;

/**
 * A key that has earned an actor. It claims its {@link ActiveKey} from the shard's binlog, and has
 * the windows unpacked that requests want. Requests read all that on their own threads, and the
 * binlog takes it back when the entity stops.
 */
public final class KeyEntity {
  /**
   * A claim is lost if the binlog restarts before it answers. The key can then earn an entity
   * again.
   */
  private static final Duration CLAIM_PATIENCE = Duration.ofSeconds(5);

  private final ActorContext<ShardMessage> actor;
  private final String id;
  private final ActorRef<ClusterSharding.ShardCommand> shard;
  private final Consumer<ShardMessage> binlog;
  private final Residents residents;
  private final Executor background;
  private final List<Long> wanted = new ArrayList<>(0);
  private @Nullable ActiveKey key;

  private KeyEntity(
      ActorContext<ShardMessage> actor,
      String id,
      ActorRef<ClusterSharding.ShardCommand> shard,
      Consumer<ShardMessage> binlog,
      Residents residents,
      Executor background) {
    this.actor = actor;
    this.id = id;
    this.shard = shard;
    this.binlog = binlog;
    this.residents = residents;
    this.background = background;
  }

  /** {@code binlog} sends to the binlog of this key's shard. */
  public static Behavior<ShardMessage> create(
      String id,
      ActorRef<ClusterSharding.ShardCommand> shard,
      Consumer<ShardMessage> binlog,
      Residents residents,
      Executor background) {
    return Behaviors.setup(
        actor -> new KeyEntity(actor, id, shard, binlog, residents, background).start());
  }

  private Behavior<ShardMessage> start() {
    binlog.accept(new Local.Claim(Addresses.databaseId(id), Addresses.key(id), actor.getSelf()));
    actor.setReceiveTimeout(CLAIM_PATIENCE, new Local.Rest());
    return Behaviors.receive(ShardMessage.class)
        .onAnyMessage(this::receive)
        .onSignal(
            PostStop.class,
            stop -> {
              Optional.ofNullable(key).ifPresent(residents::remove);
              return Behaviors.same();
            })
        .build();
  }

  private Behavior<ShardMessage> receive(ShardMessage message) {
    if (message instanceof Local.Claimed claimed) {
      actor.cancelReceiveTimeout();
      key = claimed.key();
      residents.add(id, claimed.key(), actor.getSelf());
    } else if (message instanceof Local.WindowWanted window) {
      wanted.add(window.indexId()); // a request can be ahead of the binlog's answer
    } else if (message instanceof Local.Rest) {
      shard.tell(new ClusterSharding.Passivate<>(actor.getSelf()));
    }
    ActiveKey own = key;
    if (own != null) {
      wanted.forEach(indexId -> background.execute(() -> unpack(own, indexId)));
      wanted.clear();
    }
    return Behaviors.same();
  }

  private void unpack(ActiveKey own, long indexId) {
    if (own.unpack(indexId)) {
      binlog.accept(new Local.Unpacked(own, indexId));
    }
  }
}
