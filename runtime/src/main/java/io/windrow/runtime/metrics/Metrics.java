package io.windrow.runtime.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.windrow.aggregator.Ledger;
import io.windrow.core.catalog.Deployment;
import io.windrow.runtime.job.SharedBackfills;
import io.windrow.runtime.memory.DiskGuard;
import io.windrow.runtime.memory.MemoryAlert;
import io.windrow.runtime.memory.MemoryGuard;
import io.windrow.runtime.store.OnlineStore;
import io.windrow.window.shard.Hosting;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** A node's meters. Their names are public, and docs/operations.md lists them. */
public final class Metrics implements AutoCloseable {
  private static final Duration[] LATENCIES =
      LongStream.of(
              25, 50, 100, 250, 500, 1_000, 2_500, 5_000, 10_000, 25_000, 100_000, 500_000,
              2_500_000)
          .mapToObj(micros -> Duration.ofNanos(1_000 * micros))
          .toArray(Duration[]::new);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Timer inserts =
      timer("insert", "The time until an insert is durable", Tags.empty());
  private final Counter insertedRows =
      counter("inserted.rows", "Rows stored through this node", Tags.empty());
  private final Counter droppedLogLines =
      counter(
          "feature.log.dropped.lines", "Sampled requests that could not be logged", Tags.empty());
  private final Counter shedCalls =
      counter(
          "shed.calls", "Calls that were refused because too many were in flight", Tags.empty());

  public Metrics(
      OnlineStore store,
      MemoryGuard guard,
      MemoryAlert alert,
      DiskGuard disk,
      SharedBackfills backfills) {
    Ledger ledger = store.preAggregation();
    gauge(
        "memory.used.bytes",
        "The heap that stored rows and key entities take",
        store.resources().memory()::used);
    gauge(
        "memory.limit.bytes",
        "The heap above which writes are refused",
        store.resources().memory()::limit);
    gauge("memory.alert", "1 while the memory alert is firing", () -> alert.isFiring() ? 1 : 0);
    total("memory.refused.writes", "Writes that the memory limit refused", guard::refusals);
    gauge(
        "history.unfiled.bytes",
        "The history that waits in this node's binlogs for its files",
        store.hosting()::unfiledBytes);
    gauge("disk.free.bytes", "The free space under the data folder", disk::freeBytes);
    total(
        "binlog.events", "Events that this node's binlogs have persisted", store.hosting()::events);
    total("binlog.bytes", "The size of those events", store.hosting()::eventBytes);
    gauge(
        "binlog.unconfirmed.bytes",
        "Entries that wait for another shard to confirm them",
        store.hosting()::unconfirmedBytes);
    gauge("buckets.bytes", "The heap that buckets and sliding frames take", ledger::bytes);
    gauge(
        "aggregator.lag.changes",
        "Changes to keys that their buckets do not cover yet",
        ledger::lag);
    total("buckets.merged.rows", "Rows of long frames that came from buckets", ledger::rowsMerged);
    total("buckets.read.rows", "Rows of long frames that were read one by one", ledger::rowsRead);
    total("slid.frames", "Long frames that were computed by sliding", ledger::framesSlid);
    total("worker.reads", "Reads that went to the read workers", store.resources()::workerReads);
    gauge("keys.active", "The keys that have an entity", store::activeKeys);
    gauge(
        "transient.used.bytes",
        "The heap that calls, queries and merges have reserved",
        store.resources().budget()::used);
    gauge(
        "transient.limit.bytes",
        "The heap that they may reserve",
        store.resources().budget()::total);
    total("snapshot.bytes", "What snapshots have written", store.hosting()::snapshotBytes);
    total(
        "backfill.tasks",
        "Tasks that this node has run for other nodes' backfills",
        backfills::tasksRun);
    gauge("cluster.members", "The members that this node knows", () -> store.nodes().size());
    gauge(
        "cluster.troubled",
        "1 while a node is silent or the journal fails",
        () -> store.isTroubled() ? 1 : 0);
    gauge(
        "standbys",
        "The standbys on this node that can answer",
        () -> store.self().holdings().followed().size());
    gauge(
        "standbys.declined",
        "The standbys for which this node lacks the memory",
        () -> store.self().holdings().declined().size());
    gauge(
        "standbys.missing",
        "The cluster's shards that have no standby",
        store::shardsWithoutStandby);
    gauge("standby.bytes", "The heap that standbys take", store.resources().memory()::standbys);
    Gauge.builder("windrow.standby.lag.seconds", () -> (double) store.self().lagMillis() / 1e3)
        .description("How long the slowest standby on this node has been behind")
        .register(registry);
    total("standby.reads", "Reads that this node's standbys were asked", store.standbys()::reads);
    total("standby.promotions", "Standbys that became owners", store.standbys()::promotions);
    total("remote.reads", "Reads that this node has sent to others", store.remoteReads()::calls);
    total("remote.frames", "The messages in which they went", store.remoteReads()::frames);
    total(
        "remote.writes",
        "Writes to a shard that this node has sent to others together",
        store.remoteWrites()::calls);
    total("remote.write.frames", "The messages in which they went", store.remoteWrites()::frames);
    new JvmMemoryMetrics().bindTo(registry);
    new JvmThreadMetrics().bindTo(registry);
  }

  /** Adds the metrics of each shard, once their number is known. */
  public void watchShards(Hosting hosting) {
    for (int number = 0; number < hosting.shards(); number++) {
      Hosting.Slot slot = hosting.slot(number);
      Tags shard = Tags.of("shard", Integer.toString(number));
      FunctionCounter.builder(
              "windrow.shard.busy.seconds", slot, busy -> (double) busy.nanos() / 1e9)
          .description("The time that a shard's reads and writes have taken on this node")
          .tags(shard)
          .register(registry);
      Gauge.builder("windrow.shard.hosted", slot, hosted -> hosted.incarnation() == 0 ? 0 : 1)
          .description("1 if the shard runs on this node")
          .tags(shard)
          .register(registry);
    }
  }

  private void gauge(String name, String description, LongSupplier value) {
    Gauge.builder("windrow." + name, value::getAsLong).description(description).register(registry);
  }

  /** Micrometer holds the source weakly, so the function holds the value instead. */
  private void total(String name, String description, LongSupplier value) {
    FunctionCounter.builder("windrow." + name, this, unused -> (double) value.getAsLong())
        .description(description)
        .register(registry);
  }

  private Counter counter(String name, String description, Tags tags) {
    return Counter.builder("windrow." + name)
        .description(description)
        .tags(tags)
        .register(registry);
  }

  private Timer timer(String name, String description, Tags tags) {
    return Timer.builder("windrow." + name)
        .description(description)
        .tags(tags)
        .serviceLevelObjectives(LATENCIES)
        .register(registry);
  }

  public void inserted(int rows, long nanos) {
    insertedRows.increment(rows);
    inserts.record(nanos, TimeUnit.NANOSECONDS);
  }

  public void loaded(int rows) {
    insertedRows.increment(rows);
  }

  public void droppedLogLines(int count) {
    droppedLogLines.increment(count);
  }

  public void shed() {
    shedCalls.increment();
  }

  public Requests requests(Deployment deployment) {
    return new Requests(
        Tags.of(
            "database",
            deployment.database().name(),
            "deployment",
            deployment.name(),
            "version",
            Integer.toString(deployment.version())));
  }

  /** The lag and the age are null while they are not known. */
  public Source source(
      String name,
      BooleanSupplier runs,
      Supplier<@Nullable Long> lag,
      Supplier<@Nullable Long> ageMillis) {
    Tags tags = Tags.of("source", name);
    return new Source(
        tags,
        List.of(
            gauge(
                "source.running",
                "1 while the source reads and stores on this node",
                tags,
                () -> runs.getAsBoolean() ? 1L : 0L,
                1),
            gauge(
                "source.lag.records", "The records that all nodes have yet to read", tags, lag, 1),
            gauge(
                "source.newest.row.age.seconds",
                "The age of the newest record that is stored",
                tags,
                ageMillis,
                1e-3)));
  }

  private Meter gauge(
      String name, String description, Tags tags, Supplier<@Nullable Long> value, double unit) {
    return Gauge.builder(
            "windrow." + name,
            () ->
                Optional.ofNullable(value.get())
                    .map(known -> unit * (double) known)
                    .orElse(Double.NaN))
        .description(description)
        .tags(tags)
        .register(registry);
  }

  /** The meters of one version of a deployment. */
  public final class Requests {
    private final Timer latency;
    private final Counter rows;
    private final Counter failures;

    private Requests(Tags tags) {
      latency = timer("request", "The time to compute the features of a call", tags);
      rows = counter("request.rows", "Request rows", tags);
      failures = counter("request.failures", "Calls that failed after they were read", tags);
    }

    public void record(long nanos, int count, boolean failed) {
      latency.record(nanos, TimeUnit.NANOSECONDS);
      (failed ? failures : rows).increment(failed ? 1 : count);
    }

    public void close() {
      List.of(latency, rows, failures).forEach(registry::remove);
    }
  }

  /** The meters of one source. */
  public final class Source {
    private final Counter rows;
    private final Counter rejected;

    private final List<Meter> gauges;

    private Source(Tags tags, List<Meter> gauges) {
      this.gauges = gauges;
      rows = counter("source.rows", "Records that became rows", tags);
      rejected = counter("source.rejected", "Bad records that were kept aside", tags);
    }

    public void add(int good, int bad) {
      rows.increment(good);
      rejected.increment(bad);
    }

    public long rows() {
      return (long) rows.count();
    }

    public long rejected() {
      return (long) rejected.count();
    }

    public void close() {
      List.of(rows, rejected).forEach(registry::remove);
      gauges.forEach(registry::remove);
    }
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
