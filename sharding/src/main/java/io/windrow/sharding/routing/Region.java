package io.windrow.sharding.routing;

import io.windrow.core.error.Limits;
import io.windrow.sharding.cluster.Quorum;
import io.windrow.sharding.placement.LoadStrategy;
import io.windrow.window.binlog.Binlog;
import io.windrow.window.binlog.BinlogSettings;
import io.windrow.window.binlog.Local;
import io.windrow.window.key.Fragments;
import io.windrow.window.key.KeyEntity;
import io.windrow.window.key.NearbyKeys;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.KeyMessage;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.transfer.Asking;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.pekko.actor.CoordinatedShutdown;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.DispatcherSelector;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.sharding.typed.ShardingEnvelope;
import org.apache.pekko.cluster.sharding.typed.ShardingMessageExtractor;
import org.apache.pekko.cluster.sharding.typed.javadsl.ClusterSharding;
import org.apache.pekko.cluster.sharding.typed.javadsl.Entity;
import org.apache.pekko.cluster.sharding.typed.javadsl.EntityContext;
import org.apache.pekko.cluster.sharding.typed.javadsl.EntityTypeKey;

/** This node's door to Cluster Sharding: it starts the entities, and sends and asks them. */
public final class Region {
  private static final EntityTypeKey<ShardMessage> TYPE =
      EntityTypeKey.create(ShardMessage.class, "key");
  private static final Duration REVIEW_INTERVAL = Duration.ofMillis(100);
  private static final Duration WAKE_INTERVAL = Duration.ofMillis(500);

  private final ActorSystem<?> system;
  private final ShardContext context;
  private final Quorum quorum;
  private volatile boolean started;
  private final PendingCalls calls;
  private final BinlogSettings settings;
  private final Fragments fragments;
  private final Executor workers;
  private final NearbyKeys nearby;

  private final LongAdder workerReads = new LongAdder();
  private final ActorRef<ShardingEnvelope<ShardMessage>> region;

  /** The binlogs that have run on this node. */
  private final Map<Integer, ActorRef<ShardMessage>> localBinlogs = new ConcurrentHashMap<>();

  public Region(
      ActorSystem<?> system,
      ShardContext context,
      BinlogSettings settings,
      Fragments fragments,
      Quorum quorum,
      LoadStrategy strategy) {
    this.quorum = quorum;
    calls = new PendingCalls(quorum);
    this.system = system;
    this.context = context;
    this.settings = settings;
    this.fragments = fragments;
    nearby = new NearbyKeys(context.hosting());

    Executor pool =
        system.dispatchers().lookup(DispatcherSelector.fromConfig("windrow.keys.read-workers"));
    workers =
        read -> {
          workerReads.increment();
          pool.execute(read);
        };
    region =
        ClusterSharding.get(system)
            .init(
                Entity.of(
                        TYPE,
                        (EntityContext<ShardMessage> entity) ->
                            context.depot().receiving(entity(entity)))
                    .withMessageExtractor(new Extractor())
                    .withAllocationStrategy(strategy));
    if (context.hosting().isClustered()) {
      system
          .scheduler()
          .scheduleWithFixedDelay(
              REVIEW_INTERVAL, REVIEW_INTERVAL, calls::review, system.executionContext());
      system
          .scheduler()
          .scheduleWithFixedDelay(
              WAKE_INTERVAL, WAKE_INTERVAL, this::wakeBinlogs, system.executionContext());
    }
  }

  /**
   * A binlog has to run even if nobody asks it anything, since it may owe other shards their rows.
   * A node that stops leaves that to the others: a message without a home would hold it up.
   */
  private void wakeBinlogs() {
    if (CoordinatedShutdown.get(system).getShutdownReason().isPresent()) {
      return;
    }
    for (int shard = 0; shard < Addresses.SHARDS; shard++) {
      if (quorum.binlog(shard) == 0
          && context.hosting().holdsLease()
          && context.catalog().get().version() >= 0) {
        tell(shard, new BinlogMessage.Wake());
      }
    }
  }

  private void tell(int shard, BinlogMessage message) {
    region.tell(new ShardingEnvelope<>(Addresses.ofBinlog(shard), context.depot().wrap(message)));
  }

  /** A claim never leaves this node. If the binlog does not run here yet, the key claims again. */
  private void claim(int shard, ShardMessage claim) {
    if (context.hosting().slot(shard).incarnation() == 0) {
      tell(shard, new BinlogMessage.Wake());
    }
    localBinlogs.getOrDefault(shard, system.ignoreRef()).tell(claim);
  }

  private Behavior<ShardMessage> entity(EntityContext<ShardMessage> entity) {
    String id = entity.getEntityId();
    int shard = Integer.parseInt(Addresses.shardId(id));
    if (!Addresses.isBinlog(id)) {
      return KeyEntity.create(
          id, entity.getShard(), claim -> claim(shard, claim), fragments, workers, nearby, context);
    }
    return Behaviors.setup(
        actor -> {
          localBinlogs.put(shard, actor.getSelf());
          return Binlog.create(shard, context, settings, this::tell);
        });
  }

  public long workerReads() {
    return workerReads.sum();
  }

  /** Tells the binlogs of this node that indexes were dropped. */
  public void catalogShrank() {
    localBinlogs.values().forEach(binlog -> binlog.tell(new Local.CatalogShrank()));
  }

  /** Callbacks on the result run on the thread that replies, and never on a thread of their own. */
  CompletableFuture<Reply> ask(
      String entityId, Function<ActorRef<Reply>, ShardMessage> message, Duration timeout) {
    if (entityId.length() > Limits.CLUSTER_KEY_BYTES
        && context.hosting().isClustered()
        && Addresses.key(entityId).bytes().length > Limits.CLUSTER_KEY_BYTES) {
      return CompletableFuture.failedFuture(
          Limits.exceeded(
              "the size in bytes of a key that is looked up in a cluster",
              Limits.CLUSTER_KEY_BYTES));
    }
    Supplier<CompletableFuture<Reply>> send =
        () ->
            Asking.<ShardingEnvelope<ShardMessage>, Reply>ask(
                system,
                region,
                replyTo ->
                    new ShardingEnvelope<>(entityId, context.depot().wrap(message.apply(replyTo))),
                timeout);
    return !context.hosting().isClustered()
        ? send.get()
        : calls.call(
            Integer.parseInt(Addresses.shardId(entityId)),
            () -> send.get().thenCompose(context.depot()::unwrap),
            !started);
  }

  /** Runs a deployment's fragments at a key. */
  CompletableFuture<Reply> evaluate(
      String entityId, long deploymentId, List<KeyMessage.Call> calls, Duration timeout) {
    Reply here = nearby.evaluate(entityId, deploymentId, calls);
    return here != null
        ? CompletableFuture.completedFuture(here)
        : ask(entityId, replyTo -> new KeyMessage.Evaluate(deploymentId, calls, replyTo), timeout);
  }

  /** Until now, calls waited through any trouble. */
  public void started() {
    started = true;
  }

  CompletableFuture<List<byte[]>> askBinlog(
      int shard, Function<ActorRef<Reply>, ShardMessage> message, Duration timeout) {
    return ask(Addresses.ofBinlog(shard), message, timeout).thenApply(Reply::orThrow);
  }

  /** Asks every binlog, and gives their replies in the order of the shards. */
  CompletableFuture<List<List<byte[]>>> askAll(
      Function<ActorRef<Reply>, ShardMessage> message, Duration timeout) {
    List<CompletableFuture<List<byte[]>>> replies =
        IntStream.range(0, Addresses.SHARDS)
            .mapToObj(shard -> askBinlog(shard, message, timeout))
            .toList();
    return all(replies).thenApply(done -> replies.stream().map(CompletableFuture::join).toList());
  }

  static CompletableFuture<Void> all(List<? extends CompletableFuture<?>> futures) {
    return CompletableFuture.allOf(futures.toArray(new CompletableFuture<?>[0]));
  }

  CompletableFuture<Void> after(Duration delay) {
    CompletableFuture<Void> due = new CompletableFuture<>();
    system.scheduler().scheduleOnce(delay, () -> due.complete(null), system.executionContext());
    return due;
  }

  private static final class Extractor
      extends ShardingMessageExtractor<ShardingEnvelope<ShardMessage>, ShardMessage> {
    @Override
    public String entityId(ShardingEnvelope<ShardMessage> envelope) {
      return envelope.entityId();
    }

    @Override
    public String shardId(String entityId) {
      return Addresses.shardId(entityId);
    }

    @Override
    public ShardMessage unwrapMessage(ShardingEnvelope<ShardMessage> envelope) {
      return envelope.message();
    }
  }
}
