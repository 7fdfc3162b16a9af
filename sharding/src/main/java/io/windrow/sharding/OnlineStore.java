package io.windrow.sharding;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.windrow.aggregator.Ledger;
import io.windrow.aggregator.PreAggregation;
import io.windrow.compiler.SqlCompiler;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.sharding.catalog.SharedCatalog;
import io.windrow.sharding.request.Deployments;
import io.windrow.sharding.routing.Reads;
import io.windrow.sharding.routing.Region;
import io.windrow.sharding.routing.Waiting;
import io.windrow.sharding.routing.Writes;
import io.windrow.storage.rocks.RocksStore;
import io.windrow.storage.table.DiskTables;
import io.windrow.window.binlog.BinlogSettings;
import io.windrow.window.shard.NodeMemory;
import io.windrow.window.shard.ShardContext;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.typed.Cluster;
import org.apache.pekko.cluster.typed.Join;
import org.slf4j.LoggerFactory;

/** A cluster of one node. {@link #recover} has to return before anything else is used. */
public final class OnlineStore implements AutoCloseable {
  private static final String ROCKSDB_JOURNAL = "windrow.journal.rocksdb";

  /** The rest is for buckets, snapshots, queries, calls in flight, and the collector. */
  private static final double ROWS_HEAP_SHARE = 0.4;

  private final ActorSystem<Void> system;
  private final Config config;
  private final NodeMemory memory;
  private final DiskTables disk;
  private final PreAggregation preAggregation;
  private final CompletableFuture<Void> unreadable = new CompletableFuture<>();
  private final SharedCatalog catalog;
  private final Region region;
  private final Writes writes;
  private final Reads reads;
  private final Deployments deployments;
  private volatile boolean started;

  private OnlineStore(ActorSystem<Void> system, SqlCompiler compiler, Clock clock) {
    this.system = system;
    config = system.settings().config();
    Duration writeTimeout = config.getDuration("windrow.write-timeout");
    memory = new NodeMemory(memoryLimit(config));
    disk =
        new DiskTables(
            Path.of(config.getString("windrow.data-dir")), config.getBytes("windrow.disk-cache"));
    system.classicSystem().registerOnTermination((Runnable) disk::close);
    preAggregation = PreAggregation.start(system);
    catalog = new SharedCatalog(system, writeTimeout, this::catalogChanged);
    ShardContext context =
        new ShardContext(catalog::current, compiler.indexers(), clock, memory, disk);
    deployments = new Deployments(compiler, catalog::current, id -> reads().of(id), preAggregation);
    region =
        new Region(
            system,
            context,
            BinlogSettings.of(config, unreadable::completeExceptionally),
            deployments);
    writes = new Writes(region, context, writeTimeout);
    reads = new Reads(region, catalog::current, config.getDuration("windrow.read-timeout"));
    started = true;
  }

  /** The given settings over Windrow's defaults, and under the JVM's system properties. */
  public static Config withDefaults(Config settings) {
    return ConfigFactory.load(
        settings.withFallback(
            ConfigFactory.parseResources(OnlineStore.class.getClassLoader(), "windrow-node.conf")));
  }

  /** Opens the data folder and starts the actor system. {@code config} has its defaults. */
  public static OnlineStore open(Config config, SqlCompiler compiler, Clock clock) {
    if (config.getString("pekko.persistence.journal.plugin").equals(ROCKSDB_JOURNAL)
        && !config.getStringList("pekko.cluster.seed-nodes").isEmpty()) {
      throw new WindrowException(
          ErrorCode.UNSUPPORTED,
          "a node on the RocksDB journal cannot have seed nodes: a shard that moved could not read its binlog from this node's disk");
    }
    LoggerFactory.getILoggerFactory(); // actors that log while SLF4J starts would make it complain
    ActorSystem<Void> system = ActorSystem.create(Behaviors.empty(), "windrow", config);
    try {
      RocksStore.ID.get(system);
      Cluster cluster = Cluster.get(system);
      cluster.manager().tell(Join.create(cluster.selfMember().address()));
      return new OnlineStore(system, compiler, clock);
    } catch (RuntimeException e) {
      stop(system);
      throw e;
    }
  }

  /**
   * Returns when every binlog is recovered, every unfinished write is in all its indexes, and every
   * deployment is compiled.
   */
  public void recover() {
    Duration patience = config.getDuration("windrow.start-timeout");
    catalog.awaitLoaded(patience);
    dropUnusedFiles(catalog.current());
    CompletableFuture<Void> synced = writes.sync(patience);
    catalog.current().deployments().forEach(deployments::get);
    Waiting.join(CompletableFuture.anyOf(synced, unreadable));
    // Nobody waits for a build that a crash cut off, and no deployment uses its index yet.
    for (Table table : catalog.current().tables()) {
      table.indexes().stream()
          .filter(index -> !index.ready())
          .forEach(index -> dropIndex(index.id()));
    }
  }

  private void catalogChanged(Catalog old, Catalog now) {
    if (started) {
      deployments.forgetDropped();
      if (old.tables().stream()
          .flatMap(table -> table.indexes().stream())
          .anyMatch(index -> now.findTableOfIndex(index.id()).isEmpty())) {
        region.catalogShrank();
        dropUnusedFiles(now);
      }
    }
  }

  private void dropUnusedFiles(Catalog known) {
    disk.dropIf(id -> id <= known.version() && known.findTableOfIndex(id).isEmpty());
  }

  /**
   * Adds an index and fills it from the table's rows, while writes go on. It blocks until the index
   * is ready.
   */
  public void createIndex(Table table, Index index) {
    long id = catalog.changeAndGet(edit -> edit.addIndex(table.id(), index)).id();
    try {
      Waiting.join(writes.fill(id));
      catalog.change(edit -> edit.markReady(id));
    } catch (RuntimeException e) {
      boolean interrupted = Thread.interrupted();
      dropIndex(id);
      throw interrupted ? Waiting.cancelled() : e;
    }
  }

  /** Drops an index, if it still exists. */
  public void dropIndex(long id) {
    catalog.change(
        edit ->
            edit.base()
                .findTableOfIndex(id)
                .ifPresent(table -> edit.dropIndex(table, table.findIndex(id).orElseThrow())));
  }

  public ActorSystem<Void> system() {
    return system;
  }

  public SharedCatalog catalog() {
    return catalog;
  }

  public Writes writes() {
    return writes;
  }

  public Reads reads() {
    return reads;
  }

  public Deployments deployments() {
    return deployments;
  }

  public NodeMemory memory() {
    return memory;
  }

  /** The bytes that {@code max-memory-mb} stands for. */
  public static long memoryLimit(Config config) {
    long megabytes = config.getLong("windrow.max-memory-mb");
    return megabytes > 0
        ? megabytes << 20
        : (long) (ROWS_HEAP_SHARE * (double) Runtime.getRuntime().maxMemory());
  }

  public Ledger preAggregation() {
    return preAggregation.ledger();
  }

  public long workerReads() {
    return region.workerReads();
  }

  @Override
  public void close() {
    stop(system);
  }

  private static void stop(ActorSystem<Void> system) {
    system.terminate();
    system.getWhenTerminated().toCompletableFuture().join();
  }
}
