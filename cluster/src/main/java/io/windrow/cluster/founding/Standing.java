package io.windrow.cluster.founding;

import com.google.common.base.Throwables;
import io.windrow.cluster.cassandra.Cassandra;
import io.windrow.cluster.lease.Quorum;
import io.windrow.cluster.member.Members;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.pekko.Done;
import org.apache.pekko.actor.CoordinatedShutdown;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.cluster.typed.Cluster;
import org.apache.pekko.cluster.typed.Down;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the {@link Roster} current while a node is a member, and ends the node if another cluster
 * has taken the keyspace. Its reads also show whether Cassandra answers.
 */
public final class Standing {
  private static final Logger LOG = LoggerFactory.getLogger(Standing.class);
  private static final Duration INTERVAL = Duration.ofMillis(200);
  private static final long READ_NANOS = Duration.ofSeconds(1).toNanos();
  private static final Duration STRIKE_PATIENCE = Duration.ofSeconds(2);

  private final ActorSystem<?> system;
  private final Members members;
  private final Quorum quorum;
  private final RosterTable table;
  private final Electorates electorates = new Electorates();
  private CompletableFuture<?> asked = CompletableFuture.completedFuture(null);
  private long askedAt = System.nanoTime() - READ_NANOS;
  private boolean ended;
  private volatile boolean reachesCassandra = true;

  public Standing(ActorSystem<?> system, Members members, Quorum quorum) {
    this.system = system;
    this.members = members;
    this.quorum = quorum;
    table = new RosterTable(system.settings().config(), new Cassandra(system));
  }

  /** False while the last question to Cassandra has failed. */
  public boolean reachesCassandra() {
    return reachesCassandra;
  }

  /** The node is up. */
  void start() {
    system
        .scheduler()
        .scheduleWithFixedDelay(Duration.ZERO, INTERVAL, this::review, system.executionContext());
    CoordinatedShutdown.get(system)
        .addTask(CoordinatedShutdown.PhaseClusterShutdown(), "leave-roster", this::leave);
  }

  /**
   * The first node that is up records the others. Those that are leaving are left out, since they
   * will not confirm for long.
   */
  private synchronized void review() {
    List<String> up =
        members.voting().stream()
            .filter(member -> member.status().equals(MemberStatus.up()))
            .map(Members::idOf)
            .toList();
    noteMembers();
    Roster last = electorates.roster();
    boolean differs = !up.isEmpty() && !up.equals(last.nodes());
    if (!ended
        && asked.isDone()
        && ((differs && reachesCassandra) || System.nanoTime() - askedAt >= READ_NANOS)) {
      askedAt = System.nanoTime();
      boolean records =
          differs && last.version() > 0 && reachesCassandra && members.isSelf(up.get(0));
      asked = (records ? table.replace(last, up) : table.read()).whenComplete(this::heard);
    }
  }

  private void noteMembers() {
    electorates.saw(
        members.voting().stream().map(Members::idOf).toList(),
        members.all().stream().map(Members::idOf).toList());
    quorum.needsMajorities(electorates.all());
  }

  private synchronized void heard(@Nullable Roster stored, @Nullable Throwable failure) {
    if (failure != null && reachesCassandra && !ended) {
      LOG.warn("Cassandra does not answer: {}", Throwables.getRootCause(failure).getMessage());
    }
    reachesCassandra = failure == null;
    if (stored == null || ended) {
      return;
    }
    noteMembers();
    if (!electorates.read(stored)) {
      LOG.error(
          "Another cluster has taken over the keyspace, so this node stops. It has the nodes {}",
          stored.nodes());
      ended = true;
      Cluster.get(system).manager().tell(new Down(members.self().address()));
    }
    noteMembers();
  }

  /** A node that stops in order strikes itself off, so that no later cluster waits for it. */
  private synchronized CompletableFuture<Done> leave() {
    ended = true;
    return table
        .read()
        .thenCompose(this::strike)
        .completeOnTimeout(Done.getInstance(), STRIKE_PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
        .exceptionally(failure -> Done.getInstance());
  }

  private CompletableFuture<Done> strike(Roster roster) {
    return roster.nodes().contains(members.selfId())
        ? table
            .replace(roster, roster.nodes().stream().filter(node -> !members.isSelf(node)).toList())
            .thenCompose(this::strike)
        : CompletableFuture.completedFuture(Done.getInstance());
  }
}
