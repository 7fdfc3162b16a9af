package io.windrow.sharding.catalog;

import static java.util.Objects.requireNonNull;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Deployment;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.sharding.routing.Waiting;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Props;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.ddata.Key;
import org.apache.pekko.cluster.ddata.LWWMap;
import org.apache.pekko.cluster.ddata.LWWMapKey;
import org.apache.pekko.cluster.ddata.SelfUniqueAddress;
import org.apache.pekko.cluster.ddata.typed.javadsl.DistributedData;
import org.apache.pekko.cluster.ddata.typed.javadsl.Replicator;
import org.jspecify.annotations.Nullable;

/** This node's copy of the catalog, kept up from Distributed Data. */
final class CatalogReplica {
  private static final Key<LWWMap<Long, String>> ENTRIES = LWWMapKey.create("catalog");

  /** No object has this id, so its entry holds the version. */
  private static final long VERSION = 0;

  private final ActorSystem<?> system;
  private final ActorRef<Replicator.Command> replicator;
  private final SelfUniqueAddress node;
  private final BiConsumer<Catalog, Catalog> listener;

  /** Objects that did not change stay the same objects, which caches are keyed by. */
  private Map<String, Object> decoded = Map.of();

  private volatile Catalog current = new Catalog(-1, List.of(), List.of(), List.of());
  private @Nullable WindrowException failure;

  /**
   * {@code listener} is told the old and the new catalog, before anyone who waits for the new one.
   */
  CatalogReplica(ActorSystem<?> system, BiConsumer<Catalog, Catalog> listener) {
    this.system = system;
    this.listener = listener;
    replicator = DistributedData.get(system).replicator();
    node = DistributedData.get(system).selfUniqueAddress();
    ActorRef<Replicator.SubscribeResponse<LWWMap<Long, String>>> subscriber =
        system.systemActorOf(
            Behaviors.receiveMessage(
                response -> {
                  if (response instanceof Replicator.Changed<LWWMap<Long, String>> changed) {
                    update(changed.get(ENTRIES).getEntries());
                  }
                  return Behaviors.same();
                }),
            "catalog-replica",
            Props.empty());
    replicator.tell(new Replicator.Subscribe<>(ENTRIES, subscriber));
  }

  Catalog current() {
    return current;
  }

  /** Makes the replicated entries equal to the keeper's. */
  void publish(CatalogKeeper.Contents contents) {
    Map<Long, String> wanted = new HashMap<>(contents.objects());
    wanted.put(VERSION, Long.toString(contents.version()));
    replicator.tell(
        new Replicator.Update<>(
            ENTRIES,
            LWWMap.<Long, String>create(),
            Replicator.writeLocal(),
            system.ignoreRef(),
            entries -> {
              Map<Long, String> old = entries.getEntries();
              LWWMap<Long, String> changed = entries;
              for (long id : old.keySet()) {
                changed = wanted.containsKey(id) ? changed : changed.remove(node, id);
              }
              for (Map.Entry<Long, String> entry : wanted.entrySet()) {
                changed =
                    entry.getValue().equals(old.get(entry.getKey()))
                        ? changed
                        : changed.put(node, entry.getKey(), entry.getValue());
              }
              return changed;
            }));
    replicator.tell(Replicator.flushChanges());
  }

  private synchronized void update(Map<Long, String> entries) {
    long version = Long.parseLong(requireNonNull(entries.get(VERSION)));
    if (version <= current.version()) {
      return;
    }
    try {
      Map<String, Object> objects = new HashMap<>();
      entries.forEach(
          (id, text) -> {
            if (id != VERSION) {
              objects.put(
                  text, decoded.containsKey(text) ? decoded.get(text) : CatalogCodec.decode(text));
            }
          });
      decoded = objects;
      Catalog old = current;
      current = new Catalog(version, all(Database.class), all(Table.class), all(Deployment.class));
      listener.accept(old, current);
      notifyAll();
    } catch (WindrowException e) {
      fail(e);
    }
  }

  private <T> List<T> all(Class<T> kind) {
    return decoded.values().stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  synchronized void fail(Throwable cause) {
    failure = WindrowException.from(cause);
    notifyAll();
  }

  /** Waits until this node has the version. */
  synchronized Catalog await(long version, Duration timeout) {
    long deadline = System.nanoTime() + timeout.toNanos();
    try {
      while (current.version() < version) {
        if (failure != null) {
          throw failure;
        }
        if (System.nanoTime() - deadline > 0) {
          throw new WindrowException(
              ErrorCode.UNAVAILABLE, "the catalog did not reach this node in time");
        }
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
      return current;
    } catch (InterruptedException e) {
      throw Waiting.cancelled();
    }
  }
}
