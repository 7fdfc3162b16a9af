package io.windrow.sharding.placement;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.typesafe.config.Config;
import io.windrow.cluster.lease.Picture;
import io.windrow.cluster.lease.Quorum;
import io.windrow.cluster.member.Members;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.window.shard.Hosting;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.cluster.Member;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.cluster.sharding.ShardCoordinator;
import org.apache.pekko.dispatch.Futures;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.collection.immutable.IndexedSeq;
import scala.concurrent.Future;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Cluster Sharding's view of the {@link Balancer} and the {@link StandbyPlanner}. A shard without a
 * home goes to one of its standbys. A move builds a standby at its target first, and Pekko hears of
 * it only when that is ready.
 */
public final class LoadStrategy extends ShardCoordinator.AbstractShardAllocationStrategy {
  private static final Logger LOG = LoggerFactory.getLogger(LoadStrategy.class);

  /** Moves whose standbys are not ready by then are given up. */
  private static final Duration BUILDING_PATIENCE = Duration.ofMinutes(10);

  private final Hosting hosting;
  private final Members members;
  private final Quorum quorum;
  private final Plans plans;
  private final int copies;
  private final Balancer<String> balancer;
  private final Map<Integer, String> targets = new HashMap<>();
  private Instant chosenAt = Instant.now();

  public LoadStrategy(
      Config config, Hosting hosting, Members members, Loads loads, Quorum quorum, Plans plans) {
    this.hosting = hosting;
    this.members = members;
    this.quorum = quorum;
    this.plans = plans;
    copies = config.getInt("windrow.cluster.copies");
    if (copies < 1) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "windrow.cluster.copies counts a shard's owner too, so it is at least 1");
    }
    balancer = new Balancer<>(Balancer.Settings.of(config), loads::of);
  }

  /** The regions of the nodes that are up and reachable, by the ids of those. */
  private Map<String, ActorRef> up(Set<ActorRef> regions) {
    Map<String, ActorRef> up = new TreeMap<>();
    for (Member member : members.all()) {
      for (ActorRef region : regions) {
        boolean isItsOwn =
            region.path().address().hasLocalScope()
                ? member.equals(members.self())
                : region.path().address().equals(member.address());
        if (isItsOwn && member.status().equals(MemberStatus.up()) && members.isReachable(member)) {
          up.put(Members.idOf(member), region);
        }
      }
    }
    return up;
  }

  private static Map<String, List<Integer>> shards(
      Map<String, ActorRef> nodes, Map<ActorRef, IndexedSeq<String>> regions) {
    return new TreeMap<>(
        Maps.transformValues(
            nodes,
            region ->
                CollectionConverters.asJava(requireNonNull(regions.get(region))).stream()
                    .map(Integer::valueOf)
                    .toList()));
  }

  @Override
  public synchronized Future<ActorRef> allocateShard(
      ActorRef requester, String id, Map<ActorRef, IndexedSeq<String>> regions) {
    int shard = Integer.parseInt(id);
    Picture picture = quorum.picture();
    Map<String, ActorRef> up = up(regions.keySet());
    if (up.isEmpty()) {
      return Futures.successful(regions.keySet().iterator().next());
    }
    String target = targets.remove(shard);
    Predicate<String> stays = node -> !picture.of(node).leaving();
    Map<String, ActorRef> best =
        Stream.<Predicate<String>>of(
                stays.and(node -> node.equals(target)),
                stays.and(picture.standbys(shard)::contains),
                stays)
            .map(wanted -> Maps.filterKeys(up, wanted::test))
            .filter(nodes -> !nodes.isEmpty())
            .findFirst()
            .orElse(up);
    return Futures.successful(up.get(balancer.idlest(shards(best, regions))));
  }

  /** Nothing moves while the cluster is in trouble. */
  @Override
  public synchronized Future<Set<String>> rebalance(
      Map<ActorRef, IndexedSeq<String>> regions, Set<String> underWay) {
    Map<String, List<Integer>> placed = shards(up(regions.keySet()), regions);
    SortedMap<Integer, String> owners = new TreeMap<>();
    placed.forEach((node, shards) -> shards.forEach(shard -> owners.put(shard, node)));
    if (!underWay.isEmpty()
        || owners.isEmpty()
        || quorum.isTroubled()
        || owners.size() != hosting.shards()
        || (placed.size() == 1 && plans.holders(0).isEmpty())) {
      return Futures.successful(Set.of());
    }
    Picture picture = quorum.picture();
    boolean anyLeaves = placed.keySet().stream().anyMatch(node -> picture.of(node).leaving());
    boolean overdue = chosenAt.plus(BUILDING_PATIENCE).isBefore(Instant.now());
    targets
        .entrySet()
        .removeIf(
            move ->
                anyLeaves
                    || overdue
                    || !placed.containsKey(move.getValue())
                    || move.getValue().equals(owners.get(move.getKey())));
    if (targets.isEmpty() && !anyLeaves) {
      chosenAt = Instant.now();
      targets.putAll(balancer.moves(placed, chosenAt));
    }
    plans.publish(
        StandbyPlanner.plan(
            copies,
            picture,
            List.copyOf(placed.keySet()),
            List.copyOf(owners.values()),
            targets,
            plans::holders));
    Set<String> due =
        targets.entrySet().stream()
            .filter(
                move ->
                    picture.standbys(move.getKey()).contains(move.getValue())
                        || picture.of(move.getValue()).declined().contains(move.getKey()))
            .map(move -> move.getKey().toString())
            .collect(Collectors.toSet());
    if (!due.isEmpty()) {
      LOG.info("Moving shards {} to even out the load", due);
    }
    return Futures.successful(due);
  }
}
