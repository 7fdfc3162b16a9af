package io.windrow.cluster.founding;

import static java.util.stream.Collectors.joining;

import com.datastax.oss.driver.api.core.DriverException;
import com.google.common.base.Throwables;
import com.google.common.collect.Comparators;
import com.typesafe.config.Config;
import io.windrow.cluster.cassandra.Cassandra;
import io.windrow.cluster.cassandra.Keyspace;
import io.windrow.cluster.lease.Quorum;
import io.windrow.cluster.member.ClusterSetup;
import io.windrow.cluster.member.Members;
import io.windrow.cluster.member.Peers;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.window.shard.Hosting;
import io.windrow.window.transfer.Waiting;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.apache.pekko.actor.Address;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.DispatcherSelector;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.cluster.typed.Cluster;
import org.apache.pekko.cluster.typed.JoinSeedNodes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings a node into its cluster.
 *
 * <p>Pekko's first seed founds a cluster whenever the other seeds do not answer. Started anew
 * behind a partition, it would found a second one on the same journal. So here it does that only
 * when the {@link Pulse} has been silent, the last cluster can no longer serve, and it has put
 * itself on the {@link Roster} before any other node.
 */
public final class Joining {
  private static final Logger LOG = LoggerFactory.getLogger(Joining.class);
  private static final Duration POLL = Duration.ofMillis(50);
  private static final Duration LISTENING_POLL = Duration.ofMillis(250);
  private static final Duration CASSANDRA_POLL = Duration.ofSeconds(1);

  /** Longer than a running node takes to find a Cassandra that is back, and to beat. */
  private static final Duration LEAST_SILENCE = Duration.ofSeconds(4);

  /** What passes by itself within this time is not worth a warning. */
  private static final Duration QUIET = Duration.ofSeconds(8);

  private final ActorSystem<?> system;
  private final Cluster cluster;
  private final Members members;
  private final Hosting hosting;
  private final Standing standing;
  private final Pulse pulse;
  private final RosterTable rosters;
  private final Predecessors predecessors;
  private final Duration patience;
  private final Set<String> warned = new HashSet<>();
  private long startedAt;
  private String obstacle = "";
  private long obstacleSince;

  public Joining(
      ActorSystem<?> system, Members members, Peers peers, Hosting hosting, Standing standing) {
    this.system = system;
    this.members = members;
    this.hosting = hosting;
    this.standing = standing;
    cluster = Cluster.get(system);
    Config config = system.settings().config();
    patience = config.getDuration("windrow.start-timeout");
    Cassandra cassandra = new Cassandra(system);
    pulse = new Pulse(system, cassandra);
    rosters = new RosterTable(config, cassandra);
    predecessors =
        new Predecessors(
            config, members, peers, system.dispatchers().lookup(DispatcherSelector.blocking()));
  }

  /** A cluster's node waits here until it is up. */
  public void join() {
    startedAt = System.nanoTime();
    Address self = cluster.selfMember().address();
    List<Address> given = ClusterSetup.seeds(system.settings().config());
    List<Address> seeds = given.isEmpty() ? List.of(self) : given;
    if (!hosting.isClustered()) {
      joinThrough(seeds);
      return;
    }
    boolean isFirst = seeds.get(0).equals(self);
    awaitCassandra(isFirst);
    if (isFirst) {
      List<Address> others = seeds.stream().filter(seed -> !seed.equals(self)).toList();
      joinThrough(others);
      awaitWelcomeOrRight(!others.isEmpty());
    }
    boolean founds = isFirst && !isMember();
    pulse.start(Members.nameOf(self), () -> hosting.holdsLease() || (founds && isJoining()));
    if (!isMember()) {
      joinThrough(seeds);
    }
    while (isJoining()) {
      waitsFor(
          "to be let in by a running cluster, or for the first seed and a majority of the seeds to start",
          POLL);
    }
    standing.start();
  }

  /**
   * A node that cannot use Cassandra would take shards and never serve them. Only the first seed
   * sees to the founders' tables: the others go on to join, which tells them if the cluster is of
   * an earlier release.
   */
  private void awaitCassandra(boolean creates) {
    try (Keyspace keyspace =
        new Keyspace(
            system, creates ? List.of(pulse.definition(), rosters.definition()) : List.of())) {
      for (Optional<String> cause = keyspace.obstacle(creates);
          cause.isPresent();
          cause = keyspace.obstacle(creates)) {
        waitsFor("for Cassandra: " + cause.get(), CASSANDRA_POLL);
      }
    }
  }

  private void joinThrough(List<Address> seeds) {
    cluster.manager().tell(new JoinSeedNodes(seeds));
  }

  private boolean isMember() {
    return !cluster.selfMember().status().equals(MemberStatus.removed());
  }

  private boolean isJoining() {
    return !isMember() || cluster.selfMember().status().equals(MemberStatus.joining());
  }

  /** Returns when the node is a member, or has the right to found a cluster. */
  private void awaitWelcomeOrRight(boolean hasOtherSeeds) {
    Duration lease = Quorum.longestLease(system.settings().config());
    Silence silence = new Silence(Comparators.max(lease, LEAST_SILENCE));
    long servedUntil = System.nanoTime() + lease.toNanos();
    boolean beats = false;
    while (!isMember()) {
      try {
        long askedAt = System.nanoTime();
        Roster roster = Waiting.join(rosters.read());
        if (roster.nodes().equals(List.of(members.selfId()))) {
          return;
        }
        List<String> signs = new ArrayList<>(Waiting.join(pulse.read()));
        if (roster.version() > 0) {
          signs.add(roster.toString());
        }
        Silence.Verdict verdict = silence.read(signs, askedAt, System.nanoTime());
        beats = verdict == Silence.Verdict.BEATING || (beats && verdict == Silence.Verdict.UNSURE);
        Set<String> gone = predecessors.gone(roster);
        if (roster.mayServeWithout(gone)) {
          servedUntil = System.nanoTime() + lease.toNanos();
        }
        if (verdict == Silence.Verdict.SILENT
            && (roster.version() == 0 || System.nanoTime() - servedUntil > 0)) {
          Waiting.join(rosters.replace(roster, List.of(members.selfId())));
        } else if (beats && !hasOtherSeeds) {
          throw new WindrowException(
              ErrorCode.IN_USE,
              "a cluster already runs on this Cassandra keyspace; join it by naming one of its nodes in --seed-nodes, or choose another windrow.cluster.cassandra.keyspace");
        } else {
          waitsFor(
              beats
                  ? "to join the cluster that runs on this keyspace, so this node founds none"
                  : forPredecessors(roster, gone),
              LISTENING_POLL);
        }
      } catch (WindrowException e) {
        Throwable cause = Throwables.getRootCause(e);
        if (!(cause instanceof DriverException) && !cluster.isTerminated()) {
          throw e;
        }
        silence.unreadable();
        waitsFor(
            "for Cassandra to tell whether a cluster runs: " + cause.getMessage(), CASSANDRA_POLL);
      }
    }
  }

  private static String forPredecessors(Roster roster, Set<String> gone) {
    return !roster.mayServeWithout(gone)
        ? "for the leases of the keyspace's last cluster to run out"
        : "for nodes of the keyspace's last cluster, which may be cut off and still serve. Start them again or, if they are gone for good, set windrow.cluster.gone-nodes="
            + roster.nodes().stream()
                .filter(node -> !gone.contains(node))
                .map(Members::nameOf)
                .collect(joining(","));
  }

  /** Pauses, and says why once that has lasted. */
  private void waitsFor(String cause, Duration pause) {
    long now = System.nanoTime();
    if (!cause.equals(obstacle)) {
      obstacle = cause;
      obstacleSince = now;
    }
    if (now - obstacleSince > QUIET.toNanos() && warned.add(cause)) {
      LOG.warn("This node waits {}", cause);
    }
    if (cluster.isTerminated()) {
      throw new WindrowException(
          ErrorCode.CANCELLED, "the node was stopped or turned away before it had joined");
    }
    if (now - startedAt > patience.toNanos()) {
      throw new WindrowException(
          ErrorCode.UNAVAILABLE,
          "windrow.start-timeout has passed, and this node still waits " + cause);
    }
    Waiting.endsWithin(new CompletableFuture<>(), pause);
  }
}
