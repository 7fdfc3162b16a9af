package io.windrow.cluster.founding;

import io.windrow.cluster.lease.Tenure;
import java.util.List;
import java.util.Set;

/**
 * The nodes of the keyspace's cluster, as Cassandra has them. A node serves only while a majority
 * of them confirms it, and a cluster is founded only when too few of them are left for that. So two
 * clusters never serve at once.
 *
 * @param version rises with each change, and is 0 before the first
 * @param nodes their ids, in the order of their addresses
 */
record Roster(long version, List<String> nodes) {
  static final Roster NONE = new Roster(0, List.of());

  Roster with(List<String> others) {
    return new Roster(version + 1, others);
  }

  /** Whether the nodes that are not known to be gone could still serve. */
  boolean mayServeWithout(Set<String> gone) {
    return Tenure.isMajority(nodes.stream().filter(node -> !gone.contains(node)).toList(), nodes);
  }
}
