package io.windrow.sharding.placement;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.windrow.cluster.lease.Picture;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Chooses the nodes for each shard's standbys. A standby that stands is given up only once another
 * is ready. A node that is leaving, or that lacks the memory, stays in the plan but does not count.
 */
final class StandbyPlanner {
  private final int wanted;
  private final Picture picture;
  private final List<String> nodes;
  private final List<String> owners;
  private final Map<Integer, String> moves;
  private final List<List<String>> standbys = new ArrayList<>();
  private final Multiset<String> counts = HashMultiset.create();

  /** So that a failed node's shards spread over all others. */
  private final Multiset<List<String>> pairs = HashMultiset.create();

  private StandbyPlanner(
      int copies,
      Picture picture,
      List<String> nodes,
      List<String> owners,
      Map<Integer, String> moves) {
    wanted = copies - 1;
    this.picture = picture;
    this.nodes = nodes;
    this.owners = owners;
    this.moves = moves;
  }

  /**
   * For each shard, its owner and then its standbys.
   *
   * @param nodes those that are up
   * @param moves the shards that are about to move, with their next owners
   * @param before the holders in the last plan
   */
  static List<List<String>> plan(
      int copies,
      Picture picture,
      List<String> nodes,
      List<String> owners,
      Map<Integer, String> moves,
      IntFunction<List<String>> before) {
    return new StandbyPlanner(copies, picture, nodes, owners, moves).plan(before);
  }

  private List<List<String>> plan(IntFunction<List<String>> before) {
    for (int shard = 0; shard < owners.size(); shard++) {
      standbys.add(new ArrayList<>());
      for (String node :
          Stream.concat(before.apply(shard).stream(), Stream.ofNullable(moves.get(shard)))
              .toList()) {
        if (isFree(shard, node)) {
          add(shard, node);
        }
      }
    }
    IntStream.range(0, owners.size()).forEach(this::trim);
    IntStream.range(0, owners.size()).forEach(this::fill);
    if (moves.isEmpty()
        && IntStream.range(0, owners.size())
            .allMatch(
                shard -> counting(shard).stream().allMatch(picture.standbys(shard)::contains))) {
      even();
    }
    return IntStream.range(0, owners.size())
        .mapToObj(
            shard ->
                Stream.concat(Stream.of(owners.get(shard)), standbys.get(shard).stream()).toList())
        .toList();
  }

  private boolean isFree(int shard, String node) {
    return nodes.contains(node)
        && !node.equals(owners.get(shard))
        && !standbys.get(shard).contains(node);
  }

  private void add(int shard, String node) {
    standbys.get(shard).add(node);
    counts.add(node);
    pairs.add(List.of(owners.get(shard), node));
  }

  private List<String> counting(int shard) {
    return standbys.get(shard).stream()
        .filter(node -> !picture.of(node).leaving() && !picture.of(node).declined().contains(shard))
        .toList();
  }

  private void trim(int shard) {
    List<String> ready =
        counting(shard).stream()
            .filter(
                node -> picture.standbys(shard).contains(node) && !node.equals(moves.get(shard)))
            .sorted(Comparator.comparingInt(counts::count))
            .toList();
    List<String> surplus = ready.subList(Math.min(wanted, ready.size()), ready.size());

    standbys.get(shard).removeAll(surplus);
    surplus.forEach(counts::remove);
    surplus.forEach(node -> pairs.remove(List.of(owners.get(shard), node)));
  }

  private void fill(int shard) {
    for (int missing = wanted - counting(shard).size(); missing > 0; missing--) {
      nodes.stream()
          .filter(node -> isFree(shard, node) && !picture.of(node).leaving())
          .min(
              Comparator.<String>comparingInt(node -> pairs.count(List.of(owners.get(shard), node)))
                  .thenComparingInt(counts::count))
          .ifPresent(node -> add(shard, node));
    }
  }

  /**
   * Starts one standby on the node with the fewest. When it is ready, that of the node with more
   * goes.
   */
  private void even() {
    nodes.stream()
        .filter(node -> !picture.of(node).leaving() && !isShort(node))
        .min(Comparator.comparingInt(counts::count))
        .ifPresent(
            idle ->
                IntStream.range(0, owners.size())
                    .filter(
                        shard ->
                            isFree(shard, idle)
                                && counting(shard).stream()
                                    .anyMatch(node -> counts.count(node) > counts.count(idle) + 2))
                    .findFirst()
                    .ifPresent(shard -> add(shard, idle)));
  }

  private boolean isShort(String node) {
    return !picture.of(node).declined().isEmpty();
  }
}
