package io.windrow.sharding.placement;

import io.windrow.cluster.lease.Holdings;
import io.windrow.cluster.lease.Picture;
import io.windrow.cluster.member.Members;
import java.util.List;
import java.util.Map;

/**
 * A member with its shards, as they were last measured.
 *
 * @param shards the load of each, by its number
 * @param holdings what it has said of its standbys
 */
public record NodeView(
    String address,
    String status,
    boolean reachable,
    boolean self,
    Map<Integer, Load> shards,
    Holdings holdings) {
  public static List<NodeView> all(Members members, Loads loads, Picture picture) {
    return members.all().stream()
        .map(
            member -> {
              String address = Members.nameOf(member.address());
              return new NodeView(
                  address,
                  member.status().toString(),
                  members.isReachable(member),
                  member.equals(members.self()),
                  loads.on(address),
                  picture.of(Members.idOf(member)));
            })
        .toList();
  }

  public double cores() {
    return shards.values().stream().mapToDouble(Load::cores).sum();
  }

  public long bytes() {
    return shards.values().stream().mapToLong(Load::bytes).sum();
  }

  /** That of the standby that is farthest behind. */
  public long lagMillis() {
    return holdings.followed().stream().mapToLong(Holdings.Followed::lagMillis).max().orElse(0);
  }
}
