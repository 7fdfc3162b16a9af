package io.windrow.sharding.placement;

import io.windrow.window.protocol.Cbor;
import java.time.Duration;
import java.util.List;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Props;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.ddata.Key;
import org.apache.pekko.cluster.ddata.LWWRegister;
import org.apache.pekko.cluster.ddata.LWWRegisterKey;
import org.apache.pekko.cluster.ddata.typed.javadsl.DistributedData;
import org.apache.pekko.cluster.ddata.typed.javadsl.Replicator;

/**
 * Which nodes are to have a copy of each shard. The shard coordinator decides that, and shares it
 * through Distributed Data.
 */
public final class Plans {
  private static final Key<LWWRegister<Plan>> KEY = LWWRegisterKey.create("copies");
  private static final Duration REPLICATION_TIMEOUT = Duration.ofSeconds(2);

  /**
   * For each shard, its owner and its standbys as places in {@code nodes}, so that it fits a
   * message.
   */
  record Plan(List<String> nodes, List<List<Integer>> holders) implements Cbor {
    static Plan of(List<List<String>> ids) {
      List<String> nodes = ids.stream().flatMap(List::stream).distinct().toList();
      return new Plan(
          nodes, ids.stream().map(shard -> shard.stream().map(nodes::indexOf).toList()).toList());
    }

    List<List<String>> ids() {
      return holders.stream().map(shard -> shard.stream().map(nodes::get).toList()).toList();
    }
  }

  private final ActorSystem<?> system;
  private volatile List<List<String>> plan = List.of();

  public Plans(ActorSystem<?> system) {
    this.system = system;
    ActorRef<Replicator.SubscribeResponse<LWWRegister<Plan>>> subscriber =
        system.systemActorOf(
            Behaviors.receiveMessage(
                response -> {
                  if (response instanceof Replicator.Changed<LWWRegister<Plan>> changed) {
                    plan = changed.dataValue().getValue().ids();
                  }
                  return Behaviors.same();
                }),
            "plans",
            Props.empty());
    DistributedData.get(system).replicator().tell(new Replicator.Subscribe<>(KEY, subscriber));
  }

  public List<String> holders(int shard) {
    List<List<String>> holders = plan;
    return shard < holders.size() ? holders.get(shard) : List.of();
  }

  void publish(List<List<String>> holders) {
    if (!holders.equals(plan)) {
      Plan next = Plan.of(holders);
      DistributedData data = DistributedData.get(system);
      data.replicator()
          .tell(
              new Replicator.Update<>(
                  KEY,
                  LWWRegister.create(data.selfUniqueAddress(), next),
                  new Replicator.WriteAll(REPLICATION_TIMEOUT),
                  system.ignoreRef(),
                  old -> old.withValue(data.selfUniqueAddress(), next)));
    }
  }
}
