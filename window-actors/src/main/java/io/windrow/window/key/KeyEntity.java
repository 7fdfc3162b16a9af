package io.windrow.window.key;

import io.windrow.core.error.WindrowException;
import io.windrow.core.row.ByteSink;
import io.windrow.core.timeline.Fragment;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.RowCursor;
import io.windrow.window.binlog.Local;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.KeyMessage;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.protocol.StampedRows;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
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

  private final ActorContext<ShardMessage> actor;
  private final String id;
  private final ActorRef<ClusterSharding.ShardCommand> shard;
  private final Consumer<ShardMessage> binlog;
  private final Fragments fragments;
  private final List<KeyMessage> waiting = new ArrayList<>();
  private Local.@Nullable Lease lease;

  private KeyEntity(
      ActorContext<ShardMessage> actor,
      String id,
      ActorRef<ClusterSharding.ShardCommand> shard,
      Consumer<ShardMessage> binlog,
      Fragments fragments) {
    this.actor = actor;
    this.id = id;
    this.shard = shard;
    this.binlog = binlog;
    this.fragments = fragments;
  }

  /** {@code binlog} sends to the binlog of this key's shard. */
  public static Behavior<ShardMessage> create(
      String id,
      ActorRef<ClusterSharding.ShardCommand> shard,
      Consumer<ShardMessage> binlog,
      Fragments fragments) {
    return Behaviors.setup(
        actor ->
            Behaviors.receiveMessage(new KeyEntity(actor, id, shard, binlog, fragments)::receive));
  }

  private Behavior<ShardMessage> receive(ShardMessage message) {
    if (message instanceof KeyMessage call) {
      if (lease != null && lease.state().isCurrent()) {
        serve(call, lease);
      } else {
        hold(call);
      }
    } else if (message instanceof Local.Lease granted) {
      lease = granted;
      waiting.forEach(call -> serve(call, granted));
      waiting.clear();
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
    actor.scheduleOnce(CLAIM_AGAIN_AFTER, actor.getSelf(), new Local.Resend());
  }

  private void serve(KeyMessage call, Local.Lease held) {
    held.used().lazySet(true);
    call.replyTo().tell(answer(call, held.state()));
  }

  private Reply answer(KeyMessage call, KeyHistory history) {
    try {
      return Reply.of(
          call instanceof KeyMessage.Evaluate evaluate
              ? evaluate(evaluate, history)
              : List.of(fetch((KeyMessage.Fetch) call, history)));
    } catch (RuntimeException e) {
      if (!(e instanceof WindrowException)) {
        actor.getLog().error("A fragment failed", e);
      }
      return Reply.failure(e);
    }
  }

  private List<byte[]> evaluate(KeyMessage.Evaluate evaluate, KeyHistory history) {
    List<Fragment> compiled = fragments.of(evaluate.deploymentId());
    List<byte[]> values = new ArrayList<>(evaluate.calls().size());
    for (KeyMessage.Call call : evaluate.calls()) {
      values.add(compiled.get(call.fragment()).evaluate(history, call.input()));
    }
    return values;
  }

  private static byte[] fetch(KeyMessage.Fetch fetch, KeyHistory history) {
    ByteSink out = new ByteSink(256);
    try (RowCursor rows = history.open(fetch.indexId())) {
      boolean found = rows != null && rows.seekAtOrBefore(fetch.time(), fetch.arrival());
      for (long left = fetch.limit();
          found
              && rows != null
              && left > 0
              && rows.time() >= fetch.oldestTime()
              && out.size() < StampedRows.PIECE_BYTES;
          left--) {
        StampedRows.write(out, rows.time(), rows.arrival(), rows.data(), rows.offset());
        found = rows.previous();
      }
    }
    return out.toArray();
  }
}
