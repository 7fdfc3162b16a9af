package io.windrow.runtime.metrics;

import io.windrow.sharding.placement.NodeView;
import io.windrow.runtime.job.SharedBackfills;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.windrow.aggregator.Ledger;
import io.windrow.runtime.memory.MemoryAlert;
import io.windrow.runtime.memory.MemoryGuard;
import io.windrow.sharding.OnlineStore;
import java.util.function.LongSupplier;

/** A node's meters. Their names are public, and docs/operations.md lists them. */
public final class Metrics implements AutoCloseable {
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

  public Metrics(OnlineStore store, MemoryGuard guard, MemoryAlert alert, SharedBackfills backfills) {
    Ledger ledger = store.preAggregation();
    gauge(
        "memory.used.bytes",
        "The heap that stored rows and keys in use take",
        store.memory()::used);
    gauge("memory.limit.bytes", "The heap above which writes are refused", store.memory()::limit);
    gauge("memory.alert", "1 while the memory alert is firing", () -> alert.isFiring() ? 1 : 0);
    counter("memory.refused.writes", "Writes that the memory limit refused", guard::refusals);
    gauge("buckets.bytes", "The heap that buckets and sliding frames take", ledger::bytes);
    counter(
        "buckets.merged.rows", "Rows of long frames that came from buckets", ledger::rowsMerged);
    counter("buckets.read.rows", "Rows of long frames that were read one by one", ledger::rowsRead);
    counter("slid.frames", "Long frames that were computed by sliding", ledger::framesSlid);
    counter("backfill.tasks", "Tasks that this node has run for other nodes' backfills", backfills::tasksRun);
gauge("cluster.members", "The members that this node knows", () -> store.nodes().size());
gauge("cluster.troubled", "1 while a node is silent or the journal fails", () -> store.isTroubled() ? 1 : 0);
gauge("shards", "The shards on this node", () -> store.nodes().stream().filter(NodeView::self).mapToLong(node -> node.shards().size()).sum());
counter("worker.reads", "Reads that went to the read workers", store::workerReads);
  }

  private void gauge(String name, String description, LongSupplier value) {
    Gauge.builder("windrow." + name, value::getAsLong).description(description).register(registry);
  }

  /** Micrometer holds the source weakly, so the function holds the value instead. */
  private void counter(String name, String description, LongSupplier value) {
    FunctionCounter.builder("windrow." + name, this, unused -> (double) value.getAsLong())
        .description(description)
        .register(registry);
  }

  public MeterRegistry registry() {
    return registry;
  }

  /** All meters, in Prometheus's text format. */
  public String scrape() {
    return registry.scrape();
  }

  @Override
  public void close() {
    registry.close();
  }
}
