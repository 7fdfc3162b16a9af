package io.windrow.cluster.catalog;

import com.google.common.primitives.Longs;
import com.google.common.util.concurrent.Uninterruptibles;
import io.windrow.cluster.member.Peers;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.WindrowException;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.Hosting;
import io.windrow.window.transfer.Asking;
import io.windrow.window.transfer.Depot;
import io.windrow.window.transfer.Waiting;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.cluster.typed.ClusterSingleton;
import org.apache.pekko.cluster.typed.SingletonActor;

/**
 * Reads and changes the catalog. Reading is a volatile load; a change blocks its caller until every
 * node shows it.
 */
public final class SharedCatalog {
  private static final int MOST_ATTEMPTS = 100;
  private static final Duration PATIENCE = Duration.ofSeconds(2);
  private static final Duration RETRY_AFTER = Duration.ofMillis(500);
  private static final String TOPIC = "catalog";

  private final ActorSystem<?> system;
  private final Duration timeout;
  private final CatalogReplica replica;
  private final ActorRef<ShardMessage> keeper;
  private final Depot depot;
  private final Peers peers;
  private final BooleanSupplier troubled;

  /**
   * @param troubled whether an answer that is late is unlikely to come
   * @param listener is told the old and the new catalog after each change. It must not block
   * @param prepare makes this node ready to serve a change that another made. It may block
   */
  public SharedCatalog(
      ActorSystem<?> system,
      Hosting hosting,
      Depot depot,
      Peers peers,
      BooleanSupplier troubled,
      BiConsumer<Catalog, Catalog> listener,
      Runnable prepare) {
    this.system = system;
    this.depot = depot;
    this.peers = peers;
    this.troubled = troubled;
    timeout = system.settings().config().getDuration("windrow.write-timeout");
    CatalogReplica copy = new CatalogReplica(system, listener);
    replica = copy;
    system
        .classicSystem()
        .registerOnTermination(
            (Runnable)
                () -> copy.fail(new WindrowException(ErrorCode.CANCELLED, "the node has stopped")));
    // Cassandra may come up later than the node does.
    Consumer<Throwable> onUnreadable = hosting.isClustered() ? cause -> {} : copy::fail;
    keeper =
        ClusterSingleton.get(system)
            .init(
                SingletonActor.of(
                    depot.receiving(CatalogKeeper.create(hosting, copy::publish, onUnreadable)),
                    "catalog"));
    peers.serve(
        TOPIC,
        version -> {
          copy.await(Longs.fromByteArray(version), timeout);
          prepare.run();
          return version;
        });
  }

  public Catalog current() {
    return replica.current();
  }

  /** Waits until the catalog has been recovered. */
  public void awaitLoaded(Duration patience) {
    replica.await(0, patience);
  }

  public void change(Consumer<CatalogEdit> change) {
    Boolean unused =
        changeAndGet(
            edit -> {
              change.accept(edit);
              return true;
            });
  }

  /**
   * Runs {@code change} against the current catalog, again if another node got in between, and
   * returns its result.
   */
  public synchronized <T> T changeAndGet(Function<CatalogEdit, T> change) {
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      CatalogEdit edit = new CatalogEdit(current());
      T result = change.apply(edit);
      if (edit.isEmpty()) {
        return result;
      }
      CatalogKeeper.Verdict verdict =
          awaitVerdict(
              Asking.<ShardMessage, CatalogKeeper.Verdict>ask(
                  system,
                  keeper,
                  replyTo -> depot.wrap(new CatalogKeeper.Propose(edit.toEvent(), replyTo)),
                  timeout));
      if (verdict.refusal() == ErrorCode.LIMIT_EXCEEDED) {
        throw Limits.exceeded(
            "the size of a cluster's catalog in bytes", (long) Buckets.COUNT * Buckets.MOST_BYTES);
      }
      if (verdict.refusal() != null) {
        throw keeperLost();
      }
      replica.await(verdict.version(), timeout);
      if (verdict.accepted()) {
        peers.callAll(peers.others(), TOPIC, Longs.toByteArray(verdict.version()), timeout);
        return result;
      }
    }
    throw new WindrowException(
        ErrorCode.UNAVAILABLE, "the catalog is changing too fast; try again");
  }

  /** The same, through any trouble that ends within the patience. It has to be safe to repeat. */
  public <T> T changePatiently(Duration patience, Function<CatalogEdit, T> change) {
    for (long start = System.nanoTime(); ; Uninterruptibles.sleepUninterruptibly(RETRY_AFTER)) {
      try {
        return changeAndGet(change);
      } catch (WindrowException e) {
        if (e.code() != ErrorCode.UNAVAILABLE || System.nanoTime() - start > patience.toNanos()) {
          throw e;
        }
      }
    }
  }

  /** A change that was sent to a node that has died would wait out the whole timeout. */
  private CatalogKeeper.Verdict awaitVerdict(CompletableFuture<CatalogKeeper.Verdict> verdict) {
    while (!Waiting.endsWithin(verdict, PATIENCE)) {
      if (troubled.getAsBoolean()) {
        throw keeperLost();
      }
    }
    return Waiting.join(verdict);
  }

  private static WindrowException keeperLost() {
    return new WindrowException(
        ErrorCode.UNAVAILABLE,
        "the node that keeps the catalog, or the journal, does not answer; the change may or may not have happened");
  }
}
