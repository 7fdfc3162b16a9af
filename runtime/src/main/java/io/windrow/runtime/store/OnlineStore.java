package io.windrow.runtime.store;

import com.typesafe.config.Config;
import io.windrow.aggregator.Ledger;
import io.windrow.aggregator.PreAggregation;
import io.windrow.cluster.catalog.ShardCount;
import io.windrow.cluster.catalog.SharedCatalog;
import io.windrow.cluster.fence.BinlogJournal;
import io.windrow.cluster.founding.Joining;
import io.windrow.cluster.founding.Standing;
import io.windrow.cluster.lease.Holdings;
import io.windrow.cluster.lease.Quorum;
import io.windrow.cluster.member.ClusterSetup;
import io.windrow.cluster.member.Handover;
import io.windrow.cluster.member.LingeringLinks;
import io.windrow.cluster.member.Members;
import io.windrow.cluster.member.Peers;
import io.windrow.cluster.member.Shortages;
import io.windrow.compiler.SqlCompiler;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Deployment;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.work.Background;
import io.windrow.sharding.bulk.Bulk;
import io.windrow.sharding.placement.LoadStrategy;
import io.windrow.sharding.placement.Loads;
import io.windrow.sharding.placement.NodeView;
import io.windrow.sharding.placement.Plans;
import io.windrow.sharding.remote.RemoteCalls;
import io.windrow.sharding.request.Deployments;
import io.windrow.sharding.routing.Arrivals;
import io.windrow.sharding.routing.Filing;
import io.windrow.sharding.routing.Reads;
import io.windrow.sharding.routing.Region;
import io.windrow.sharding.routing.Scans;
import io.windrow.sharding.routing.Slots;
import io.windrow.sharding.routing.Writes;
import io.windrow.sharding.standby.NodeStandbys;
import io.windrow.storage.rocks.FolderLock;
import io.windrow.storage.rocks.RocksStore;
import io.windrow.storage.table.DiskTables;
import io.windrow.window.binlog.BinlogSettings;
import io.windrow.window.shard.Hosting;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.transfer.Depot;
import io.windrow.window.transfer.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.apache.pekko.actor.CoordinatedShutdown;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.slf4j.LoggerFactory;

/**
 * This node's part of the online store, alone or in a cluster. {@link #recover} has to return
 * before anything else is used.
 */
public final class OnlineStore implements AutoCloseable {
  private static final Duration TIDY_INTERVAL = Duration.ofSeconds(5);

  private final ActorSystem<Void> system;
  private final Config config;
  private final OptionalInt wantedShards;
  private final Resources resources;
  private final DiskTables disk;
  private final PreAggregation preAggregation;
  private final CompletableFuture<Void> unreadable = new CompletableFuture<>();
  private final SharedCatalog catalog;
  private final Region region;
  private final Writes writes;
  private final Reads reads;
  private final Deployments deployments;
  private final Hosting hosting;
  private final Members members;
  private final Peers peers;
  private final Quorum quorum;
  private final Standing standing;
  private final Joining joining;
  private final Shortages shortages = new Shortages();
  private final Loads loads;
  private final NodeStandbys standbys;
  private final Arrivals arrivals;
  private final Scans scans;
  private final Bulk bulk;
  private final Filing filing;
  private final Background tidier = new Background("tidier", 1, Thread.NORM_PRIORITY);
  private final List<Runnable> catalogListeners = new CopyOnWriteArrayList<>();
  private volatile boolean started;

  private OnlineStore(ActorSystem<Void> system, SqlCompiler compiler, Clock clock) {
    this.system = system;
    config = system.settings().config();
    Duration writeTimeout = config.getDuration("windrow.write-timeout");
    wantedShards = ShardCount.wanted(config);
    hosting = new Hosting(ClusterSetup.isCluster(config));
    resources = new Resources(system, hosting);
    disk =
        new DiskTables(
            Path.of(config.getString("windrow.data-dir")), config.getBytes("windrow.disk-cache"));
    system
        .classicSystem()
        .registerOnTermination(
            (Runnable)
                () -> {
                  tidier.close();
                  resources.close();
                  disk.close();
                });
    preAggregation = PreAggregation.start(system);

    Depot depot = new Depot(system, hosting.isClustered());
    members = new Members(system);
    peers = new Peers(system, members, depot);
    quorum = new Quorum(system, members, hosting, shortages);
    standing = new Standing(system, members, quorum);
    joining = new Joining(system, members, peers, hosting, standing);
    loads = new Loads(system, members, hosting, quorum::picture);
    arrivals = new Arrivals(clock);
    catalog =
        new SharedCatalog(
            system,
            hosting,
            depot,
            peers,
            quorum::isTroubled,
            this::catalogChanged,
            this::compileDeployments);
    ShardContext context =
        new ShardContext(
            catalog::current,
            compiler.indexers(),
            clock,
            resources.memory(),
            resources.budget(),
            resources.merging(),
            disk,
            hosting,
            depot,
            arrivals::nextAfter);
    deployments =
        new Deployments(
            compiler, catalog::current, this::reads, preAggregation, hosting.isClustered());
    BinlogSettings binlogs =
        BinlogSettings.of(
            config, resources.archivists(), BinlogJournal.opener(hosting), this::binlogFailed);
    Plans plans = new Plans(system);
    standbys = new NodeStandbys(system, context, binlogs, members, quorum, plans, loads);
    region =
        new Region(
            system,
            context,
            binlogs,
            deployments,
            resources.lanes(),
            resources.traffic(),
            quorum,
            members,
            standbys,
            new LoadStrategy(config, hosting, members, loads, quorum, plans));
    writes = new Writes(region, context, arrivals, peers, writeTimeout);
    Duration readTimeout = config.getDuration("windrow.read-timeout");
    reads = new Reads(region, catalog::current, readTimeout);
    scans = new Scans(region, reads, catalog::current, resources.traffic(), readTimeout);
    bulk =
        new Bulk(
            catalog,
            writes,
            new LoadFiles(sharedDir().resolve(LoadFiles.FOLDER)),
            peers,
            writeTimeout);
    filing = new Filing(region, writeTimeout);
    started = true;
  }

  /** Opens the data folder and starts the actor system. {@code config} has its defaults. */
  public static OnlineStore open(Config config, SqlCompiler compiler, Clock clock) {
    LoggerFactory.getILoggerFactory(); // actors that log while SLF4J starts would make it complain
    ActorSystem<Void> system =
        ActorSystem.create(Behaviors.empty(), ClusterSetup.systemName(config), config);
    try {
      if (ClusterSetup.isCluster(config)) {
        LingeringLinks.endAtShutdown(system.classicSystem());
        Handover.spaceOut(system);
        lockAndClear(Path.of(config.getString("windrow.data-dir")), system);
      } else {
        RocksStore.ID.get(system);
      }
      return new OnlineStore(system, compiler, clock);
    } catch (RuntimeException e) {
      stop(system);
      throw e;
    }
  }

  /**
   * In a cluster, disk tables are filled from the binlog, so what an earlier run left is of no use.
   */
  private static void lockAndClear(Path dataDir, ActorSystem<?> system) {
    try {
      FolderLock lock = FolderLock.take(dataDir);
      system.classicSystem().registerOnTermination((Runnable) lock::release);
      DiskTables.delete(dataDir);
    } catch (IOException e) {
      throw new WindrowException(
          ErrorCode.STORAGE, "cannot use the data folder " + dataDir + ": " + e, e);
    }
  }

  /** Cassandra and the catalog may just be late. Damage is not. */
  private void binlogFailed(Throwable cause) {
    if (!hosting.isClustered() || WindrowException.from(cause).code() == ErrorCode.STORAGE) {
      unreadable.completeExceptionally(cause);
    }
  }

  /**
   * Joins the cluster. It returns when every binlog is recovered, every unfinished write is in all
   * its indexes, and every deployment is compiled.
   */
  public void recover() {
    Duration patience = config.getDuration("windrow.start-timeout");
    joining.join();
    catalog.awaitLoaded(patience);
    ShardCount.choose(catalog, wantedShards, patience);
    dropUnusedFiles(catalog.current());
    CompletableFuture<Void> synced = writes.sync(patience);
    compileDeployments();
    Waiting.join(CompletableFuture.anyOf(synced, unreadable));
    if (hosting.isClustered()) {
      arrivals.useSlot(Slots.claim(catalog, members, patience));
    }
    bulk.endAbandoned();
    loads.measure();
    region.started();
    tidyLater();
  }

  /** Another node may die in the middle of a load, or the journal fail at its end. */
  private void tidyLater() {
    system
        .scheduler()
        .scheduleOnce(
            TIDY_INTERVAL,
            () ->
                tidier.execute(
                    () -> {
                      try {
                        bulk.endAbandoned();
                      } catch (WindrowException e) {
                        system.log().debug("Ending abandoned loads has to wait", e);
                      }
                      if (CoordinatedShutdown.get(system).getShutdownReason().isEmpty()) {
                        tidyLater();
                      }
                    }),
            system.executionContext());
  }

  /**
   * A deployment that no longer compiles, as when its function's jar is gone, fails its own calls
   * and nothing else.
   */
  private void compileDeployments() {
    for (Deployment deployment : catalog.current().deployments()) {
      try {
        deployments.get(deployment);
      } catch (WindrowException e) {
        if (e.code() != ErrorCode.UNAVAILABLE) {
          system
              .log()
              .warn("Deployment {} cannot be served: {}", deployment.name(), e.getMessage());
        }
      }
    }
  }

  /** The listener runs after each change of the catalog, and must not block. */
  public void onCatalogChange(Runnable listener) {
    catalogListeners.add(listener);
  }

  private void catalogChanged(Catalog old, Catalog now) {
    hosting.useShards(ShardCount.of(now));
    if (started) {
      deployments.forgetDropped();
      catalogListeners.forEach(Runnable::run);
      if (!now.indexIds().containsAll(old.indexIds())
          || old.loads().unfinished().stream()
              .anyMatch(load -> now.loads().find(load.id()).isEmpty())) {
        region.catalogShrank();
        dropUnusedFiles(now);
      }
    }
  }

  private void dropUnusedFiles(Catalog known) {
    disk.dropIf(id -> id <= known.version() && known.findTableOfIndex(id).isEmpty());
  }

  public Bulk bulk() {
    return bulk;
  }

  public Filing filing() {
    return filing;
  }

  /** The folder that all nodes reach. */
  public Path sharedDir() {
    return Path.of(
        config.getString(
            hosting.isClustered() ? "windrow.cluster.shared-dir" : "windrow.data-dir"));
  }

  public Scans scans() {
    return scans;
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

  public boolean isClustered() {
    return hosting.isClustered();
  }

  /** False while the other nodes may have given this one up. */
  public boolean holdsLease() {
    return hosting.holdsLease();
  }

  public boolean isTroubled() {
    return quorum.isTroubled() || !reachesJournal();
  }

  /** False while the journal fails the writes of this node, or Cassandra does not answer it. */
  public boolean reachesJournal() {
    return standing.reachesCassandra() && !hosting.isAiling();
  }

  public Hosting hosting() {
    return hosting;
  }

  public Peers peers() {
    return peers;
  }

  public Shortages shortages() {
    return shortages;
  }

  public Resources resources() {
    return resources;
  }

  public Ledger preAggregation() {
    return preAggregation.ledger();
  }

  public int activeKeys() {
    return region.activeKeys();
  }

  public NodeStandbys standbys() {
    return standbys;
  }

  public RemoteCalls<?> remoteReads() {
    return region.remoteReads();
  }

  public RemoteCalls<?> remoteWrites() {
    return region.remoteWrites();
  }

  /** What this node has said of itself. */
  public NodeView self() {
    return nodes().stream()
        .filter(NodeView::self)
        .findFirst()
        .orElseGet(() -> new NodeView("", "", true, true, Map.of(), Holdings.NONE));
  }

  /** How many shards have no standby that could answer. */
  public long shardsWithoutStandby() {
    return IntStream.range(0, hosting.shards())
        .filter(shard -> quorum.picture().standbys(shard).isEmpty())
        .count();
  }

  @Override
  public void close() {
    stop(system);
  }

  private static void stop(ActorSystem<Void> system) {
    system.terminate();
    system.getWhenTerminated().toCompletableFuture().join();
  }

  public List<NodeView> nodes() {
    return NodeView.all(members, loads, quorum.picture());
  }
}
