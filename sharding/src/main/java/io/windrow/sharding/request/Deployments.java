package io.windrow.sharding.request;

import io.windrow.aggregator.PreAggregation;
import io.windrow.aggregator.PreAggregation.Demand;
import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.syntax.Option;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Deployment;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.Reservation;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Fragment;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.execution.request.RequestDriver;
import io.windrow.sharding.routing.Reads;
import io.windrow.window.read.Fragments;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Compiles deployments on first use, and lets go of them when they are dropped. */
public final class Deployments implements Fragments {
  /** A deployment with its plan, and what reading a request row takes. */
  public record Compiled(
      Deployment deployment,
      RequestPlan plan,
      List<Fragment> fragments,
      RowLayout input,
      ZoneId zone,
      Map<String, String> options) {}

  public static final String LONG_WINDOWS = "long_windows";

  private final SqlCompiler compiler;
  private final Supplier<Catalog> catalog;
  private final Supplier<Reads> reads;
  private final PreAggregation preAggregation;
  private final boolean clustered;
  private final Map<Long, Compiled> compiled = new ConcurrentHashMap<>();

  /**
   * The plans of queries that run in request mode without being deployed. Their ids are negative.
   */
  private final Map<Long, List<Fragment>> transientPlans = new ConcurrentHashMap<>();

  private final AtomicLong lastTransientId = new AtomicLong();

  public Deployments(
      SqlCompiler compiler,
      Supplier<Catalog> catalog,
      Supplier<Reads> reads,
      PreAggregation preAggregation,
      boolean clustered) {
    this.clustered = clustered;
    this.preAggregation = preAggregation;
    this.compiler = compiler;
    this.catalog = catalog;
    this.reads = reads;
  }

  /**
   * A node compiles all its deployments before it serves them, so this blocks only in a race with
   * DEPLOY.
   */
  public Compiled get(Deployment deployment) {
    Compiled known = compiled.get(deployment.id());
    if (known != null) {
      return known;
    }
    RequestPlan plan = compiler.request(deployment, catalog.get());
    if (!plan.missingIndexes().isEmpty()) {
      throw new WindrowException(
          ErrorCode.UNAVAILABLE,
          "deployment \""
              + deployment.name()
              + "\" was made by an earlier release, and waits for an index that it needs now; the node's log says if that cannot be built");
    }
    Map<String, String> options = Option.texts(compiler.statementOf(deployment).options());
    Compiled fresh =
        new Compiled(
            deployment,
            plan,
            accelerated(plan, options.containsKey(LONG_WINDOWS) ? Demand.HINTED : Demand.DEPLOYED),
            plan.requestTable().layout(),
            ZoneId.of(deployment.zone()),
            options);
    compiled.put(deployment.id(), fresh);
    forgetDropped();
    return fresh;
  }

  public boolean isCompiled(Deployment deployment) {
    return compiled.containsKey(deployment.id());
  }

  @Override
  public List<Fragment> of(long deploymentId) {
    Compiled known = compiled.get(deploymentId);
    List<Fragment> fragments = known != null ? known.fragments() : transientPlans.get(deploymentId);
    return fragments != null
        ? fragments
        : get(catalog.get().findDeployment(deploymentId).orElseThrow(Deployments::dropped))
            .fragments();
  }

  private List<Fragment> accelerated(RequestPlan plan, Demand demand) {
    return plan.fragments().stream()
        .map(fragment -> preAggregation.accelerate(fragment, demand))
        .toList();
  }

  private static WindrowException dropped() {
    return new WindrowException(ErrorCode.NOT_FOUND, "the deployment was dropped meanwhile");
  }

  /** The answer stays charged to {@code memory}. */
  public CompletableFuture<Page> request(Compiled deployment, Page rows, Reservation memory) {
    return reads
        .get()
        .request(
            deployment.deployment().id(),
            memory,
            keys -> new RequestDriver(deployment.plan(), keys, memory).request(rows));
  }

  /** Serves rows through a plan that is not deployed. */
  public CompletableFuture<Page> requestOnce(RequestPlan plan, Page rows, Reservation memory) {
    long id = lastTransientId.decrementAndGet();
    if (!clustered) {
      transientPlans.put(id, accelerated(plan, Demand.ONCE));
    }
    return reads
        .get()
        .request(
            id,
            memory,
            keys ->
                new RequestDriver(
                        plan, clustered ? FetchedKey.store(plan, keys::fetch) : keys, memory)
                    .request(rows))
        .whenComplete((result, failure) -> transientPlans.remove(id));
  }

  public void forgetDropped() {
    compiled.keySet().removeIf(id -> catalog.get().findDeployment(id).isEmpty());
  }
}
