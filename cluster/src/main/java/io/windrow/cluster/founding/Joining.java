package io.windrow.cluster.founding;

import com.google.common.base.Throwables;
import io.windrow.cluster.member.ClusterSetup;
import io.windrow.cluster.member.Members;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.window.shard.Hosting;
import io.windrow.window.transfer.Waiting;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import org.apache.pekko.actor.Address;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.cluster.typed.Cluster;
import org.apache.pekko.cluster.typed.JoinSeedNodes;
import org.apache.pekko.stream.connectors.cassandra.CassandraSessionSettings;
import org.apache.pekko.stream.connectors.cassandra.javadsl.CassandraSession;
import org.apache.pekko.stream.connectors.cassandra.javadsl.CassandraSessionRegistry;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings a node into its cluster.
 *
 * <p>Pekko's first seed founds a cluster whenever the other seeds do not answer. Started anew
 * behind a partition, it would found a second one on the same journal. So here it does that only
 * after the {@link Pulse} has been silent.
 */
public final class Joining {
  private static final Logger LOG = LoggerFactory.getLogger(Joining.class);
  private static final long POLL_MILLIS = 50;

  /** Longer than a running node takes to find a Cassandra that is back, and to beat. */
  private static final Duration LEAST_SILENCE = Duration.ofSeconds(4);

  private final ActorSystem<?> system;
  private final Cluster cluster;
  private final Duration patience;
  private final long startedAt = System.nanoTime();
  private final Set<String> warned = new HashSet<>();

  private Joining(ActorSystem<?> system, Duration patience) {
    this.system = system;
    this.patience = patience;
    cluster = Cluster.get(system);
  }

  /** A cluster's node waits here until it is up. */
  public static void join(ActorSystem<?> system, Hosting hosting, Duration patience) {
    new Joining(system, patience).join(hosting);
  }

  private void join(Hosting hosting) {
    Address self = cluster.selfMember().address();
    List<Address> given = ClusterSetup.seeds(system.settings().config());
    List<Address> seeds = given.isEmpty() ? List.of(self) : given;
    if (!hosting.isClustered()) {
      joinThrough(seeds);
      return;
    }
    awaitCassandra();
    if (seeds.get(0).equals(self)) {
      List<Address> others = seeds.stream().filter(seed -> !seed.equals(self)).toList();
      joinThrough(others);
      awaitWelcomeOrSilence(new Pulse(system), !others.isEmpty());
    }
    if (!isMember()) {
      joinThrough(seeds);
    }
    await(() -> cluster.selfMember().status().equals(MemberStatus.up()));
    new Pulse(system).start(Members.nameOf(self), hosting);
  }

  /**
   * A node that cannot reach Cassandra would take shards and never serve them. The journal's own
   * session is no use as a probe: it creates tables, which only the first node should do.
   */
  private void awaitCassandra() {
    CassandraSession probe =
        CassandraSessionRegistry.get(system).sessionFor(CassandraSessionSettings.create());
    CompletableFuture<?> connected = probe.underlying().toCompletableFuture();
    await(connected::isDone);
    try {
      connected.join();
    } catch (CompletionException e) {
      throw new WindrowException(
          ErrorCode.UNAVAILABLE,
          "cannot connect to Cassandra: " + Throwables.getRootCause(e).getMessage(),
          e);
    }
    probe.close(system.executionContext());
  }

  private void joinThrough(List<Address> seeds) {
    cluster.manager().tell(new JoinSeedNodes(seeds));
  }

  private boolean isMember() {
    return !cluster.selfMember().status().equals(MemberStatus.removed());
  }

  private void awaitWelcomeOrSilence(Pulse pulse, boolean hasOtherSeeds) {
    Duration stable = system.settings().config().getDuration("windrow.cluster.stable-after");
    Silence silence = new Silence(stable.compareTo(LEAST_SILENCE) > 0 ? stable : LEAST_SILENCE);
    for (Silence.Verdict verdict = Silence.Verdict.UNSURE;
        verdict != Silence.Verdict.SILENT && !isMember();
        pause()) {
      verdict = listen(pulse, silence);
      if (verdict == Silence.Verdict.BEATING && !hasOtherSeeds) {
        throw new WindrowException(
            ErrorCode.IN_USE,
            "a cluster already runs on this Cassandra keyspace; join it by naming one of its nodes in --seed-nodes, or choose another windrow.cluster.cassandra.keyspace");
      }
      if (verdict == Silence.Verdict.BEATING && System.nanoTime() - startedAt > stable.toNanos()) {
        warnOnce("A cluster runs on this keyspace, so this node founds none and waits to join it");
      }
    }
  }

  private Silence.Verdict listen(Pulse pulse, Silence silence) {
    long askedAt = System.nanoTime();
    CompletableFuture<List<String>> reading = pulse.read();
    await(() -> reading.isDone() || isMember());
    try {
      return reading.isDone()
          ? silence.read(reading.join(), askedAt, System.nanoTime())
          : Silence.Verdict.UNSURE;
    } catch (CompletionException e) {
      silence.unreadable();
      warnOnce(
          "Cassandra cannot tell yet whether a cluster runs: "
              + Throwables.getRootCause(e).getMessage());
      return Silence.Verdict.UNSURE;
    }
  }

  private void warnOnce(String warning) {
    if (warned.add(warning)) {
      LOG.warn("{}", warning);
    }
  }

  private void await(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      pause();
    }
  }

  private void pause() {
    if (cluster.isTerminated()) {
      throw new WindrowException(ErrorCode.CANCELLED, "the node was stopped before it had joined");
    }
    if (System.nanoTime() - startedAt > patience.toNanos()) {
      throw new WindrowException(
          ErrorCode.UNAVAILABLE,
          "this node was not let into a cluster within windrow.start-timeout; it needs Cassandra, and either a running cluster or the first seed and a majority of the seeds");
    }
    try {
      Thread.sleep(POLL_MILLIS);
    } catch (InterruptedException e) {
      throw Waiting.cancelled();
    }
  }
}
