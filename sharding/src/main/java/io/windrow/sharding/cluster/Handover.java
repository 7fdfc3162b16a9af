package io.windrow.sharding.cluster;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.pekko.Done;
import org.apache.pekko.actor.CoordinatedShutdown;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Props;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.ClusterEvent;
import org.apache.pekko.cluster.typed.Cluster;
import org.apache.pekko.cluster.typed.Subscribe;

/**
 * Keeps a node from leaving soon after an older one.
 *
 * <p>In Pekko 1.7, the successor of a singleton remembers a removed node for the length of the
 * removal margin, and asks that node for the handover. If it has been restarted by then, it agrees
 * at once, while the singleton still runs here. A quick rolling restart would so have two shard
 * coordinators, and two keepers of the catalog.
 */
public final class Handover {
  /** The others may hear of a removal this much later. */
  private static final Duration GOSSIP = Duration.ofSeconds(1);

  private Handover() {}

  public static void spaceOut(ActorSystem<?> system) {
    Cluster cluster = Cluster.get(system);
    long waitNanos =
        system
            .settings()
            .config()
            .getDuration("windrow.cluster.stable-after")
            .plus(GOSSIP)
            .toNanos();
    AtomicLong notBefore = new AtomicLong(System.nanoTime());
    ActorRef<ClusterEvent.MemberRemoved> listener =
        system.systemActorOf(
            Behaviors.receiveMessage(
                removed -> {
                  if (removed.member().isOlderThan(cluster.selfMember())) {
                    notBefore.set(System.nanoTime() + waitNanos);
                  }
                  return Behaviors.same();
                }),
            "handover",
            Props.empty());
    cluster.subscriptions().tell(Subscribe.create(listener, ClusterEvent.MemberRemoved.class));
    // The shards leave meanwhile.
    CoordinatedShutdown.get(system)
        .addTask(
            CoordinatedShutdown.PhaseClusterShardingShutdownRegion(),
            "space-out-handovers",
            () -> {
              CompletableFuture<Done> due = new CompletableFuture<>();
              system
                  .scheduler()
                  .scheduleOnce(
                      Duration.ofNanos(Math.max(0, notBefore.get() - System.nanoTime())),
                      () -> due.complete(Done.getInstance()),
                      system.executionContext());
              return due;
            });
  }
}
