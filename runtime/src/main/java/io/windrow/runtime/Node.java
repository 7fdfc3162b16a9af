package io.windrow.runtime;

import com.google.common.base.Strings;
import com.google.common.collect.Streams;
import com.typesafe.config.Config;
import io.windrow.cluster.member.ClusterSetup;
import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Deployment;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Warnings;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.memory.Reservation;
import io.windrow.core.plugin.Plugins;
import io.windrow.core.row.Page;
import io.windrow.formats.FileReader;
import io.windrow.formats.FileWriter;
import io.windrow.formats.store.Buckets;
import io.windrow.formats.store.FileRoots;
import io.windrow.formats.task.Workers;
import io.windrow.offline.spill.Scratch;
import io.windrow.offline.table.OfflineTables;
import io.windrow.runtime.access.Tokens;
import io.windrow.runtime.job.JobDirectory;
import io.windrow.runtime.job.JobFiles;
import io.windrow.runtime.job.SharedBackfills;
import io.windrow.runtime.memory.DiskGuard;
import io.windrow.runtime.memory.MemoryAlert;
import io.windrow.runtime.memory.MemoryGuard;
import io.windrow.runtime.metrics.Metrics;
import io.windrow.runtime.serving.Ingest;
import io.windrow.runtime.serving.Retries;
import io.windrow.runtime.serving.Serving;
import io.windrow.runtime.serving.Stamps;
import io.windrow.runtime.session.GlobalVariables;
import io.windrow.runtime.session.Session;
import io.windrow.runtime.source.Sources;
import io.windrow.runtime.statement.BackfillOrder;
import io.windrow.runtime.statement.GivenBackfill;
import io.windrow.runtime.statement.OfflineInserts;
import io.windrow.runtime.statement.Result;
import io.windrow.runtime.statement.Services;
import io.windrow.runtime.statement.Statements;
import io.windrow.runtime.store.Historian;
import io.windrow.runtime.store.LoadFiles;
import io.windrow.runtime.store.OnlineStore;
import io.windrow.runtime.upload.Uploads;
import io.windrow.sharding.placement.NodeView;
import io.windrow.sharding.request.Deployments;
import io.windrow.storage.snapshot.FileChunks;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.pekko.actor.typed.ActorSystem;
import org.jspecify.annotations.Nullable;

/** One running Windrow. Statements block their caller; inserts and requests do not. */
public final class Node implements AutoCloseable {
  private static final Duration CHECK_INTERVAL = Duration.ofMillis(500);

  /** Users keep their own files in the shared folder too, and may have one named "jobs". */
  private static final String SHARED_JOBS = "windrow-jobs";

  private final OnlineStore store;
  private final Services services;
  private final Statements statements;
  private final Metrics metrics;
  private final Retries retries;
  private volatile boolean ready;

  private Node(Config config, OnlineStore store, SqlCompiler compiler) {
    this.store = store;
    Path dataDir = Path.of(config.getString("windrow.data-dir"));
    Path sharedDir = store.sharedDir();
    FileRoots roots = roots(config, dataDir, sharedDir);
    int threads = config.getInt("windrow.query-threads");
    Workers workers =
        Workers.inBackground(
            threads > 0 ? threads : Math.max(1, Runtime.getRuntime().availableProcessors() - 1));
    FileReader reader = new FileReader(roots, workers);
    MemoryBudget budget =
        store
            .resources()
            .budget()
            .part(MemoryBudget.shareOfHeap(config.getDouble("windrow.query-heap-share")));

    MemoryGuard guard = new MemoryGuard(store.resources().memory(), store.shortages());
    MemoryAlert alert = new MemoryAlert(store.resources().memory(), config);
    DiskGuard disk = new DiskGuard(config, store.shortages());
    store
        .system()
        .scheduler()
        .scheduleWithFixedDelay(
            CHECK_INTERVAL,
            CHECK_INTERVAL,
            () -> {
              guard.check();
              alert.check();
              disk.check();
            },
            store.system().executionContext());

    SharedBackfills backfills = new SharedBackfills(compiler, store, workers, config);
    metrics = new Metrics(store, guard, alert, disk, backfills);
    Ingest ingest = new Ingest(store, guard, disk, metrics);
    JobFiles jobs =
        new JobFiles(
            store.isClustered() ? sharedDir.resolve(SHARED_JOBS) : dataDir.resolve("jobs"),
            config.getInt("windrow.jobs.history"));
    if (store.isClustered()) {
      jobs.adopt(dataDir.resolve("jobs"));
    }
    OfflineTables offline =
        new OfflineTables(sharedDir.resolve("offline"), reader, store.isClustered());
    services =
        new Services(
            compiler,
            store,
            guard,
            disk,
            new Uploads(config, disk),
            ingest,
            new Serving(store, metrics, roots),
            new Sources(store, ingest, metrics, config),
            new Tokens(store.catalog(), config),
            offline,
            new Historian(store, offline.history()),
            reader,
            new FileWriter(roots, workers),
            workers,
            new JobDirectory(jobs, config.getInt("windrow.jobs.parallelism"), store),
            backfills,
            new GlobalVariables(store.catalog()),
            () -> new Scratch(budget, dataDir.resolve("spill")),
            config.getDuration("windrow.query-timeout"));
    statements = new Statements(services);
    retries = new Retries(store, ingest, services.serving());
  }

  /** SQL must reach neither the store nor the plugins, even where they lie under a root. */
  private static FileRoots roots(Config config, Path dataDir, Path sharedDir) {
    return FileRoots.of(
        config.getStringList("windrow.file-roots"),
        Streams.concat(
                Stream.of(
                        "journal",
                        FileChunks.FOLDER,
                        "jobs",
                        "native",
                        "tables",
                        "lock",
                        Uploads.FOLDER)
                    .map(dataDir::resolve),
                Stream.of("offline", "tasks", SHARED_JOBS, LoadFiles.FOLDER)
                    .map(sharedDir::resolve),
                pluginDir(config).stream())
            .toList(),
        s3(config.getConfig("windrow.s3")));
  }

  private static Buckets.Settings s3(Config s3) {
    return new Buckets.Settings(
        Strings.emptyToNull(s3.getString("endpoint")),
        Strings.emptyToNull(s3.getString("region")),
        s3.getString("path-style").equals("auto") ? null : s3.getBoolean("path-style"));
  }

  private static Optional<Path> pluginDir(Config config) {
    return Optional.of(config.getString("windrow.plugin-dir"))
        .filter(folder -> !folder.isEmpty())
        .map(Path::of);
  }

  /** Opens the data folder. The node serves once {@link #recover} has returned. */
  public static Node open(Config settings, Clock clock) {
    Config config = ClusterSetup.withDefaults(settings);
    SqlCompiler compiler = new SqlCompiler(new Plugins(pluginDir(config).orElse(null)));
    OnlineStore store = OnlineStore.open(config, compiler, clock);
    try {
      return new Node(config, store, compiler);
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
  }

  /** Opens and recovers. */
  public static Node start(Config settings) {
    return open(settings, Clock.systemUTC()).recover();
  }

  /** Brings back everything that was acknowledged. If that fails, the node is closed. */
  public Node recover() {
    try {
      store.recover();
      metrics.watchShards(store.hosting());
      services.jobs().recover();
      services.offline().clean(this::catalog, true);
      statements.completeDeployments();
      services.historian().start();
      services.sources().start();
      ready = true;
      return this;
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  public boolean isReady() {
    return ready;
  }

  /** False while the other nodes may have given this one up. */
  public boolean holdsLease() {
    return store.holdsLease();
  }

  /** False while the journal takes no writes from this node. */
  public boolean reachesJournal() {
    return store.reachesJournal();
  }

  public int shards() {
    return store.hosting().shards();
  }

  public List<NodeView> nodes() {
    return store.nodes();
  }

  public ActorSystem<Void> system() {
    return store.system();
  }

  public Metrics metrics() {
    return metrics;
  }

  public Catalog catalog() {
    return store.catalog().current();
  }

  public Session newSession() {
    return services.globals().newSession();
  }

  /** Runs a script, and gives the result of its last statement, with the warnings of all. */
  public Result execute(Session session, String sql) {
    return execute(session, sql, List.of());
  }

  /** The same with values for the {@code ?} marks, in the order of the script. */
  public Result execute(Session session, String sql, List<Expr.Constant> parameters) {
    List<ParsedStatement> script = services.compiler().parse(sql, session.ansiQuotes());
    int wanted = script.stream().mapToInt(ParsedStatement::parameterCount).sum();
    if (script.isEmpty() || wanted != parameters.size()) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          script.isEmpty()
              ? "there is no statement to run"
              : "the SQL has "
                  + wanted
                  + " ? parameters, and "
                  + parameters.size()
                  + " values were given");
    }
    Result result = Result.DONE;
    Warnings earlier = new Warnings();
    int used = 0;
    for (ParsedStatement statement : script) {
      earlier.addAll(result.warnings());
      result =
          execute(session, statement, parameters.subList(used, used + statement.parameterCount()));
      used += statement.parameterCount();
    }
    return result.afterWarnings(earlier.all());
  }

  public Result execute(
      Session session, ParsedStatement statement, List<Expr.Constant> parameters) {
    return statements.run(session, statement, parameters);
  }

  /** Completes when the rows are on disk and visible in every index. */
  public CompletableFuture<Void> insert(Table table, Page rows, @Nullable String idempotencyKey) {
    return insert(table, rows, Stamps.NONE, idempotencyKey);
  }

  public CompletableFuture<Void> insert(
      Table table, Page rows, Stamps stamps, @Nullable String idempotencyKey) {
    return idempotencyKey == null
        ? services.ingest().insert(table, rows, null)
        : retries.insert(table, rows, stamps, idempotencyKey, false);
  }

  /**
   * The same for rows that give way to one with their primary key, or without one with all their
   * values.
   */
  public CompletableFuture<Void> insertIfAbsent(
      Table table, Page rows, Stamps stamps, @Nullable String idempotencyKey) {
    return idempotencyKey == null
        ? services.ingest().insertIfAbsent(table, rows, null).thenRun(() -> {})
        : retries.insert(table, rows, stamps, idempotencyKey, true);
  }

  /** Checks a backfill over rows that the session's caller is about to send. */
  public GivenBackfill backfill(Session session, BackfillOrder order) {
    return new GivenBackfill(services, session, order);
  }

  public OfflineInserts offline() {
    return new OfflineInserts(services);
  }

  /** The given version, or else the current one. */
  public Deployments.Compiled deployment(String database, String name, @Nullable Long version) {
    Catalog catalog = catalog();
    Deployment current = catalog.deployment(database, name);
    return store.deployments().get(version == null ? current : catalog.version(current, version));
  }

  public CompletableFuture<Page> request(Deployments.Compiled deployment, Page rows) {
    return services.serving().request(deployment, rows);
  }

  /** The same for a caller that holds on to the answer, which stays charged to {@code memory}. */
  public CompletableFuture<Page> request(
      Deployments.Compiled deployment, Page rows, Reservation memory) {
    return services.serving().request(deployment, rows, memory);
  }

  /** The heap for all that is held only for a while. */
  public MemoryBudget budget() {
    return store.resources().budget();
  }

  /** Space for rows within that budget, and on disk beyond it. */
  public Scratch newScratch() {
    return services.scratch().get();
  }

  /**
   * Serves requests, and then stores them, or each would count twice in its own window. A retry
   * with the same key gets the first answer.
   *
   * @param rows the requests as rows of {@code table}, which may have more columns than the
   *     deployment knows
   */
  public CompletableFuture<Retries.Answer> requestAndStore(
      Deployments.Compiled deployment,
      Page requests,
      Table table,
      Page rows,
      Stamps stamps,
      @Nullable String idempotencyKey,
      Reservation memory) {
    return idempotencyKey != null
        ? retries.requestAndStore(deployment, requests, table, rows, stamps, idempotencyKey, memory)
        : request(deployment, requests, memory)
            .thenCompose(
                features ->
                    insert(table, rows, null)
                        .thenApply(stored -> new Retries.Answer(deployment, features)));
  }

  public Tokens tokens() {
    return services.tokens();
  }

  @Override
  public void close() {
    ready = false;
    services.sources().close();
    services.serving().close();
    services.jobs().here().close();
    services.historian().close();
    store.close();
    metrics.close();
  }
}
