package io.windrow.sharding.standby;

import com.google.common.base.Suppliers;
import io.windrow.cluster.fence.JournalReader;
import io.windrow.cluster.lease.Holdings;
import io.windrow.cluster.lease.Picture;
import io.windrow.cluster.lease.Quorum;
import io.windrow.cluster.member.Members;
import io.windrow.sharding.placement.Loads;
import io.windrow.sharding.placement.Plans;
import io.windrow.window.binlog.BinlogSettings;
import io.windrow.window.binlog.Journal;
import io.windrow.window.binlog.ShardCopy;
import io.windrow.window.binlog.Standbys;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.Hosting;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.shard.ShardState;
import io.windrow.window.shard.Written;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.apache.pekko.Done;
import org.apache.pekko.actor.CoordinatedShutdown;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.DispatcherSelector;
import org.apache.pekko.actor.typed.Props;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The standbys on this node. It builds those that the plan asks of it, as far as its memory goes,
 * and drops the others. Thread-safe.
 */
public final class NodeStandbys implements Standbys {
  private static final Logger LOG = LoggerFactory.getLogger(NodeStandbys.class);
  private static final String NAME = "standbys";
  private static final Duration INTERVAL = Duration.ofMillis(200);
  private static final long REST_NANOS = Duration.ofSeconds(2).toNanos();

  /** So many standbys are built at a time, or one in sixteen shards if that is more. */
  private static final int MOST_BUILDING = 2;

  /** Just under the timeout of its phase of the shutdown. */
  private static final Duration LEAVING_PATIENCE = Duration.ofSeconds(30);

  private final ActorSystem<?> system;
  private final ShardContext context;
  private final BinlogSettings settings;
  private final Members members;
  private final Quorum quorum;
  private final Plans plans;
  private final Loads loads;
  private final Supplier<JournalReader> journals;
  private final Executor threads;
  private final Map<Integer, Standby> standbys = new ConcurrentHashMap<>();
  private final Set<Integer> declined = ConcurrentHashMap.newKeySet();
  private final Map<Integer, Long> lostAt = new ConcurrentHashMap<>();
  private final Map<String, ActorRef<ShardMessage>> doors = new ConcurrentHashMap<>();
  private final LongAdder reads = new LongAdder();
  private final LongAdder promotions = new LongAdder();
  private volatile boolean leaving;

  public NodeStandbys(
      ActorSystem<?> system,
      ShardContext context,
      BinlogSettings settings,
      Members members,
      Quorum quorum,
      Plans plans,
      Loads loads) {
    this.system = system;
    this.context = context;
    this.settings = settings;
    this.members = members;
    this.quorum = quorum;
    this.plans = plans;
    this.loads = loads;
    threads = system.dispatchers().lookup(DispatcherSelector.fromConfig(BinlogSettings.DISPATCHER));
    journals = Suppliers.memoize(() -> new JournalReader(system));
    if (context.hosting().isClustered()) {
      quorum.report(this::holdings);
      system.systemActorOf(
          context
              .depot()
              .receiving(
                  Behaviors.<Commit>receiveMessage(
                      commit -> {
                        Optional.ofNullable(standbys.get(commit.shard()))
                            .ifPresent(standby -> standby.pushed(commit));
                        return Behaviors.same();
                      })),
          NAME,
          Props.empty());
      system
          .scheduler()
          .scheduleWithFixedDelay(INTERVAL, INTERVAL, this::review, system.executionContext());
      CoordinatedShutdown.get(system)
          .addTask(CoordinatedShutdown.PhaseBeforeClusterShutdown(), "await-standbys", this::leave);
    }
  }

  private Holdings holdings() {
    List<Holdings.Owned> owned = new ArrayList<>();
    for (int shard = 0; shard < context.shards(); shard++) {
      Hosting.Slot slot = context.hosting().slot(shard);
      long incarnation = slot.incarnation();
      if (incarnation != 0) {
        owned.add(
            new Holdings.Owned(
                shard,
                incarnation,
                slot.offset(),
                loads.of(shard).cores(),
                slot.bytes(),
                slot.memoryBytes()));
      }
    }
    List<Holdings.Followed> followed =
        standbys.entrySet().stream()
            .filter(standby -> standby.getValue().isReady())
            .map(
                standby ->
                    new Holdings.Followed(
                        standby.getKey(),
                        Math.max(0, standby.getValue().lagMillis() - 2 * INTERVAL.toMillis())))
            .toList();
    return new Holdings(owned, followed, List.copyOf(declined), leaving);
  }

  /** Whether this node has a standby of the shard that can answer. */
  public boolean follows(int shard) {
    Standby standby = standbys.get(shard);
    return standby != null && standby.isReady();
  }

  /** The state of this node's standby, once it has all that was acknowledged before now. */
  public CompletableFuture<Optional<ShardState>> level(int shard) {
    Standby standby = standbys.get(shard);
    if (standby == null || !standby.isReady()) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    reads.increment();
    return standby.level();
  }

  @Override
  public synchronized CompletableFuture<Optional<ShardCopy>> promote(int shard) {
    declined.remove(shard);
    Standby standby = standbys.remove(shard);
    if (standby == null) {
      return context.hosting().slot(shard).vacated().thenApply(free -> Optional.empty());
    }
    promotions.increment();
    return standby.promote();
  }

  @Override
  public synchronized void demote(ShardCopy copy) {
    int shard = copy.state().shard();
    if (plans.holders(shard).contains(members.selfId())) {
      add(shard, copy, CompletableFuture.completedFuture(true), true);
    } else {
      copy.close();
    }
  }

  @Override
  public void committed(int shard, long offset, Written event) {
    for (String node : plans.holders(shard)) {
      if (!members.isSelf(node) && quorum.picture().nodes().contains(node)) {
        doors
            .computeIfAbsent(node, unused -> members.actorOn(node, NAME))
            .tell(
                context
                    .depot()
                    .wrap(new Commit(shard, offset, context.catalog().get().version(), event)));
      }
    }
  }

  private void add(int shard, ShardCopy copy, CompletableFuture<?> filled, boolean level) {
    standbys.put(
        shard,
        new Standby(
            copy,
            filled,
            level,
            journals.get().cursor(Journal.idOf(shard)),
            threads,
            cause -> {
              lostAt.put(shard, System.nanoTime());
              LOG.info(
                  "The standby of shard {} has ended, and will be built again if it is needed: {}",
                  shard,
                  cause);
            }));
  }

  private synchronized void review() {
    Picture picture = quorum.picture();
    doors.keySet().retainAll(picture.nodes());
    standbys.values().removeIf(Standby::isClosed);
    if (context.memory().roomForStandbys() < 0) {
      standbys.entrySet().stream()
          .max(Comparator.comparingLong(standby -> standby.getValue().bytes()))
          .map(Map.Entry::getKey)
          .ifPresent(
              shard -> {
                drop(shard);
                decline(shard);
              });
    }
    long mayStart =
        Math.max(MOST_BUILDING, context.shards() / 16)
            - standbys.values().stream().filter(standby -> !standby.isReady()).count();
    for (int shard = 0; shard < context.shards(); shard++) {
      boolean wanted = plans.holders(shard).contains(members.selfId());
      Standby standby = standbys.get(shard);
      if (context.hosting().slot(shard).claim() != null) {
        continue; // it is this node's own, or about to be
      }
      if (!wanted) {
        declined.remove(shard);
        drop(shard);
      } else if (standby != null) {
        standby.tick(picture.owner(shard), settings.upkeepInterval());
      } else if (mayStart > 0 && mayBuild(shard) && build(shard)) {
        mayStart--;
      }
    }
  }

  /** A failover needs the cores more. */
  private boolean mayBuild(int shard) {
    Long lost = lostAt.get(shard);
    return !leaving
        && !quorum.isTroubled()
        && context.hosting().slot(shard).vacated().isDone()
        && (lost == null || System.nanoTime() - lost > REST_NANOS);
  }

  /** False unless it fits with some room to grow, or it would soon have to give way again. */
  private boolean build(int shard) {
    long bytes = loads.of(shard).memoryBytes();
    if (bytes + bytes / 4 + context.memory().limit() / 20 > context.memory().roomForStandbys()) {
      decline(shard);
      return false;
    }
    declined.remove(shard);
    ShardCopy copy = new ShardCopy(shard, context, settings, system);
    add(shard, copy, CompletableFuture.runAsync(copy::load, settings.archivists()), false);
    return true;
  }

  private void decline(int shard) {
    if (declined.isEmpty()) {
      LOG.warn(
          "This node lacks the memory for a standby of shard {}, and goes without; if the shard's owner fails, its keys wait until it is loaded again. Raise max-memory-mb, or add a node",
          shard);
    }
    declined.add(shard);
  }

  private void drop(int shard) {
    Standby standby = standbys.remove(shard);
    if (standby != null) {
      context.hosting().slot(shard).vacates(standby.close());
    }
  }

  /**
   * A node that is told to stop waits until its shards have standbys to go to, unless none can
   * come.
   */
  private CompletableFuture<Done> leave() {
    leaving = true;
    CompletableFuture<Done> done = new CompletableFuture<>();
    awaitHeirs(System.nanoTime() + LEAVING_PATIENCE.toNanos(), done);
    return done;
  }

  private void awaitHeirs(long deadline, CompletableFuture<Done> done) {
    Picture picture = quorum.picture();
    List<String> staying =
        picture.nodes().stream()
            .filter(node -> !members.isSelf(node) && !picture.of(node).leaving())
            .toList();
    boolean settled =
        holdings().owned().stream()
            .map(Holdings.Owned::shard)
            .allMatch(
                shard ->
                    picture.standbys(shard).stream().anyMatch(staying::contains)
                        || staying.stream()
                            .allMatch(node -> picture.of(node).declined().contains(shard)));
    if (settled || quorum.isTroubled() || System.nanoTime() - deadline > 0) {
      done.complete(Done.getInstance());
    } else {
      system
          .scheduler()
          .scheduleOnce(INTERVAL, () -> awaitHeirs(deadline, done), system.executionContext());
    }
  }

  /** How many reads its standbys were asked. */
  public long reads() {
    return reads.sum();
  }

  public long promotions() {
    return promotions.sum();
  }
}
