package io.windrow.runtime.serving;

import io.windrow.core.catalog.Table;
import io.windrow.core.memory.Reservation;
import io.windrow.core.row.Page;
import io.windrow.formats.store.FileRoots;
import io.windrow.runtime.metrics.Metrics;
import io.windrow.runtime.store.OnlineStore;
import io.windrow.sharding.request.Deployments;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Every request for features passes here. */
public final class Serving implements AutoCloseable {
  /** What a node keeps for a deployment that has had requests. */
  private record Endpoint(Metrics.Requests meters, @Nullable FeatureLog log) {}

  private static final String FLUSH_TOPIC = "flush-logs";
  private static final Duration FLUSH_TIMEOUT = Duration.ofMinutes(1);

  private final OnlineStore store;
  private final Metrics metrics;
  private final FileRoots roots;
  private final LogWriter logWriter;
  private final Map<Long, Endpoint> endpoints = new ConcurrentHashMap<>();

  public Serving(OnlineStore store, Metrics metrics, FileRoots roots) {
    this.store = store;
    this.metrics = metrics;
    this.roots = roots;
    logWriter = new LogWriter(metrics, store.isClustered());
    store
        .peers()
        .serve(
            FLUSH_TOPIC,
            nothing -> {
              flushLogs();
              return nothing;
            });
    store.onCatalogChange(this::forgetDropped);
  }

  /** For a caller that takes the answer off the budget as soon as it has it. */
  public CompletableFuture<Page> request(Deployments.Compiled deployment, Page rows) {
    Reservation memory = store.resources().budget().open();
    return request(deployment, rows, memory).whenComplete((features, failure) -> memory.close());
  }

  /** The answer stays charged to {@code memory}. */
  public CompletableFuture<Page> request(
      Deployments.Compiled deployment, Page rows, Reservation memory) {
    return request(deployment, rows, memory, log(deployment, rows));
  }

  CompletableFuture<Page> unlogged(Deployments.Compiled deployment, Page rows, Reservation memory) {
    return request(deployment, rows, memory, features -> {});
  }

  private CompletableFuture<Page> request(
      Deployments.Compiled deployment, Page rows, Reservation memory, Consumer<Page> log) {
    Metrics.Requests meters = endpoint(deployment).meters();
    long start = System.nanoTime();
    return store
        .deployments()
        .request(deployment, rows, memory)
        .whenComplete(
            (features, failure) -> {
              meters.record(System.nanoTime() - start, rows.rowCount(), failure != null);
              if (failure == null) {
                log.accept(features);
              }
            });
  }

  /** What logs the features of a request that starts now. */
  Consumer<Page> log(Deployments.Compiled deployment, Page rows) {
    FeatureLog log = endpoint(deployment).log();
    if (log == null) {
      return features -> {};
    }
    long stamp = store.writes().reserve(1);
    return features -> log.sample(rows, features, stamp, logWriter);
  }

  private Endpoint endpoint(Deployments.Compiled deployment) {
    Endpoint known = endpoints.get(deployment.deployment().id());
    if (known != null) {
      return known;
    }
    Endpoint made =
        endpoints.computeIfAbsent(
            deployment.deployment().id(),
            id ->
                new Endpoint(
                    metrics.requests(deployment.deployment()),
                    FeatureLog.of(deployment, roots).orElse(null)));
    forgetDropped();
    return made;
  }

  private void forgetDropped() {
    endpoints.forEach(
        (id, endpoint) -> {
          if (store.catalog().current().findDeployment(id).isEmpty()
              && endpoints.remove(id) != null) {
            endpoint.meters().close();
          }
        });
  }

  public FileRoots roots() {
    return roots;
  }

  /**
   * Removes the logged requests that are such rows of a table, in all versions of all deployments.
   * It gives how many.
   */
  public long eraseFromLogs(Table table, BiPredicate<byte[], Integer> goes) {
    flushLogs();
    store.peers().callAll(store.peers().others(), FLUSH_TOPIC, new byte[0], FLUSH_TIMEOUT);
    return store.catalog().current().deployments().stream()
        .filter(deployment -> deployment.schemaVersions().containsKey(table.id()))
        .map(store.deployments()::get)
        .filter(compiled -> compiled.plan().requestTable().id() == table.id())
        .flatMap(compiled -> FeatureLog.of(compiled, roots).stream())
        .mapToLong(log -> log.erase(table, goes, logWriter))
        .sum();
  }

  /** Returns when all that was logged on this node is in its file. */
  public void flushLogs() {
    logWriter.flush();
  }

  @Override
  public void close() {
    logWriter.flush();
  }
}
