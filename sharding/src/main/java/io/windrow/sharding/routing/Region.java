package io.windrow.sharding.routing;

import io.windrow.cluster.lease.Quorum;
import io.windrow.cluster.member.Members;
import io.windrow.core.memory.Reservation;
import io.windrow.core.work.Traffic;
import io.windrow.sharding.placement.LoadStrategy;
import io.windrow.sharding.remote.CallKind;
import io.windrow.sharding.remote.RemoteCalls;
import io.windrow.sharding.standby.NodeStandbys;
import io.windrow.window.binlog.Binlog;
import io.windrow.window.binlog.BinlogSettings;
import io.windrow.window.binlog.Local;
import io.windrow.window.key.KeyEntity;
import io.windrow.window.key.Residents;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Earned;
import io.windrow.window.protocol.Read;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.read.Fragments;
import io.windrow.window.read.Reader;
import io.windrow.window.read.ShardEntity;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.shard.ShardState;
import io.windrow.window.transfer.Asking;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.pekko.actor.CoordinatedShutdown;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.DispatcherSelector;
import org.apache.pekko.cluster.sharding.typed.ShardingEnvelope;
import org.apache.pekko.cluster.sharding.typed.ShardingMessageExtractor;
import org.apache.pekko.cluster.sharding.typed.javadsl.ClusterSharding;
import org.apache.pekko.cluster.sharding.typed.javadsl.Entity;
import org.apache.pekko.cluster.sharding.typed.javadsl.EntityContext;
import org.apache.pekko.cluster.sharding.typed.javadsl.EntityTypeKey;
import org.jspecify.annotations.Nullable;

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
  private final Residents residents;
  private final Reader reader;
  private final NodeStandbys standbys;
  private final ReadRouter router;
  private final WriteRouter writeRouter;
  private final Executor background;
  private final ActorRef<ShardingEnvelope<ShardMessage>> region;

  /** The binlogs that have run on this node. */
  private final Map<Integer, ActorRef<ShardMessage>> localBinlogs = new ConcurrentHashMap<>();

  public Region(
      ActorSystem<?> system,
      ShardContext context,
      BinlogSettings settings,
      Fragments fragments,
      Reader.Lanes lanes,
      Traffic traffic,
      Quorum quorum,
      Members members,
      NodeStandbys standbys,
      LoadStrategy strategy) {
    this.standbys = standbys;
    this.quorum = quorum;
    calls = new PendingCalls(quorum);
    this.system = system;
    this.context = context;
    this.settings = settings;
    background = context.merging().threads();
    residents = new Residents(system.settings().config(), context.memory(), this::startEntity);
    reader = new Reader(fragments, residents, lanes, traffic);
    router = new ReadRouter(system, context, reader, quorum, members, standbys);
    Duration writeTimeout =
        system.settings().config().getDuration(CallKind.WRITES.timeoutSetting());
    writeRouter =
        new WriteRouter(
            system,
            context,
            quorum,
            members,
            (shard, write) -> askOnce(shard, write::answeredTo, writeTimeout));
    system
        .scheduler()
        .scheduleWithFixedDelay(
            settings.upkeepInterval(),
            settings.upkeepInterval(),
            residents::upkeep,
            system.dispatchers().lookup(DispatcherSelector.fromConfig(BinlogSettings.DISPATCHER)));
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
    for (int shard = 0; shard < shards(); shard++) {
      if (quorum.binlog(shard) == 0 && context.hosting().holdsLease()) {
        tell(shard, new BinlogMessage.Wake());
      }
    }
  }

  private void tell(int shard, BinlogMessage message) {
    ActorRef<ShardMessage> binlog = staying(shard);
    if (binlog != null) {
      binlog.tell(message);
    } else {
      region.tell(envelope(shard, message));
    }
  }

  /**
   * On a single node no shard moves, so a write need not pass the region and the threads of
   * requests.
   */
  private @Nullable ActorRef<ShardMessage> staying(int shard) {
    return context.hosting().isClustered() ? null : localBinlogs.get(shard);
  }

  private ShardingEnvelope<ShardMessage> envelope(int shard, ShardMessage message) {
    return new ShardingEnvelope<>(Addresses.ofShard(shard), context.depot().wrap(message));
  }

  private void startEntity(String id) {
    region.tell(new ShardingEnvelope<>(id, new Earned()));
  }

  private Behavior<ShardMessage> entity(EntityContext<ShardMessage> entity) {
    String id = entity.getEntityId();
    int shard = Integer.parseInt(Addresses.shardId(id));
    if (!Addresses.isShard(id)) {
      // What a key tells its binlog never leaves this node.
      return KeyEntity.create(
          id,
          entity.getShard(),
          message -> localBinlogs.getOrDefault(shard, system.ignoreRef()).tell(message),
          residents,
          background);
    }
    return ShardEntity.create(
        shard,
        context,
        reader,
        actor -> {
          ActorRef<ShardMessage> binlog =
              actor.spawn(
                  Binlog.create(shard, context, settings, standbys, this::tell, actor.getSelf()),
                  "binlog",
                  DispatcherSelector.fromConfig(BinlogSettings.DISPATCHER));
          localBinlogs.put(shard, binlog);
          return binlog;
        });
  }

  int shards() {
    return context.shards();
  }

  public int activeKeys() {
    return residents.count();
  }

  public RemoteCalls<?> remoteReads() {
    return router.remote();
  }

  public RemoteCalls<?> remoteWrites() {
    return writeRouter.remote();
  }

  /** Tells the binlogs of this node that indexes were dropped, or loads given up. */
  public void catalogShrank() {
    localBinlogs.values().forEach(binlog -> binlog.tell(new Local.CatalogShrank()));
  }

  /** Callbacks on the result run on the thread that replies, and never on a thread of their own. */
  private CompletableFuture<Reply> ask(
      int shard, Function<ActorRef<Reply>, ? extends ShardMessage> message, Duration timeout) {
    return seeThrough(shard, () -> askOnce(shard, message, timeout));
  }

  /** The same for a write, which is given its address for the reply. */
  CompletableFuture<Reply> write(
      int shard, Function<ActorRef<Reply>, BinlogMessage.Write> message) {
    BinlogMessage.Write write = message.apply(system.ignoreRef());
    return seeThrough(shard, () -> writeRouter.send(shard, write));
  }

  private CompletableFuture<Reply> seeThrough(int shard, Supplier<CompletableFuture<Reply>> send) {
    return context.hosting().isClustered()
        ? calls.call(shard, () -> send.get().thenCompose(context.depot()::unwrap), !started)
        : send.get();
  }

  private CompletableFuture<Reply> askOnce(
      int shard, Function<ActorRef<Reply>, ? extends ShardMessage> message, Duration timeout) {
    ActorRef<ShardMessage> binlog = staying(shard);
    return binlog != null
        ? Asking.<ShardMessage, Reply>ask(system, binlog, message::apply, timeout)
        : Asking.<ShardingEnvelope<ShardMessage>, Reply>ask(
            system, region, replyTo -> envelope(shard, message.apply(replyTo)), timeout);
  }

  /** Reads without a message if the shard runs here. The reply is charged to {@code memory}. */
  CompletableFuture<Reply> read(
      int shard, Function<ActorRef<Reply>, Read> read, Reservation memory, Duration timeout) {
    ShardState here = context.hosting().slot(shard).state();
    return here != null
        ? reader.read(here, read.apply(system.ignoreRef()), memory)
        : router
            .read(shard, read.apply(system.ignoreRef()), () -> ask(shard, read, timeout))
            .thenApply(
                reply -> {
                  memory.grow(reply.bytes());
                  return reply;
                });
  }

  /** Until now, calls waited through any trouble. */
  public void started() {
    started = true;
  }

  CompletableFuture<List<byte[]>> askBinlog(
      int shard, Function<ActorRef<Reply>, ShardMessage> message, Duration timeout) {
    return ask(shard, message, timeout).thenApply(Reply::orThrow);
  }

  /** Asks every binlog, and gives their replies in the order of the shards. */
  CompletableFuture<List<List<byte[]>>> askAll(
      Function<ActorRef<Reply>, ShardMessage> message, Duration timeout) {
    List<CompletableFuture<List<byte[]>>> replies =
        IntStream.range(0, shards()).mapToObj(shard -> askBinlog(shard, message, timeout)).toList();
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
