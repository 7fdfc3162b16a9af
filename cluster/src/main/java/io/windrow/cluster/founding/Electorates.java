package io.windrow.cluster.founding;

import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The lists of nodes of which a majority has to confirm this node's lease: the roster as it was
 * last read, and all voters that the node has seen since, as another node may have recorded those.
 * Not thread-safe.
 */
final class Electorates {
  private final Set<List<String>> unrecorded = new HashSet<>();

  /** The members since the roster was last read, and those that it had. */
  private final Set<String> known = new HashSet<>();

  private Roster roster = Roster.NONE;

  Roster roster() {
    return roster;
  }

  void saw(List<String> voters, Collection<String> members) {
    known.addAll(members);
    if (!voters.isEmpty()) {
      unrecorded.add(voters);
    }
  }

  /** False if it is the roster of another cluster, which has taken the keyspace. */
  boolean read(Roster stored) {
    if (stored.version() < roster.version()) {
      return true;
    }
    roster = stored;
    unrecorded.clear();
    boolean isOwn = stored.nodes().isEmpty() || !Collections.disjoint(stored.nodes(), known);
    known.clear();
    if (isOwn) {
      known.addAll(stored.nodes());
    }
    return isOwn;
  }

  List<List<String>> all() {
    return Stream.concat(Stream.of(roster.nodes()), unrecorded.stream()).toList();
  }
}
