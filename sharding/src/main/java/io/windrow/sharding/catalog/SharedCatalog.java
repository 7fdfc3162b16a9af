package io.windrow.sharding.catalog;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.sharding.routing.Waiting;
import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.javadsl.AskPattern;
import org.apache.pekko.cluster.typed.ClusterSingleton;
import org.apache.pekko.cluster.typed.SingletonActor;

/**
 * Reads and changes the catalog. Reading is a volatile load; a change blocks its caller until this
 * node shows it.
 */
public final class SharedCatalog {
  private static final int MOST_ATTEMPTS = 100;

  private final ActorSystem<?> system;
  private final Duration timeout;
  private final CatalogReplica replica;
  private final ActorRef<CatalogKeeper.Propose> keeper;

  /** {@code listener} is told the old and the new catalog after each change. It must not block. */
  public SharedCatalog(
      ActorSystem<?> system, Duration timeout, BiConsumer<Catalog, Catalog> listener) {
    this.system = system;
    this.timeout = timeout;
    CatalogReplica copy = new CatalogReplica(system, listener);
    replica = copy;
    keeper =
        ClusterSingleton.get(system)
            .init(SingletonActor.of(CatalogKeeper.create(copy::publish, copy::fail), "catalog"));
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
          Waiting.join(
              AskPattern.ask(
                  keeper,
                  (ActorRef<CatalogKeeper.Verdict> replyTo) ->
                      new CatalogKeeper.Propose(edit.base().version(), edit.toEvent(), replyTo),
                  timeout,
                  system.scheduler()));
      replica.await(verdict.version(), timeout);
      if (verdict.accepted()) {
        return result;
      }
    }
    throw new WindrowException(
        ErrorCode.UNAVAILABLE, "the catalog is changing too fast; try again");
  }
}
