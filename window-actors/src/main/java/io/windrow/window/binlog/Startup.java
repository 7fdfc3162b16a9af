package io.windrow.window.binlog;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Suppliers;
import io.windrow.core.error.WindrowException;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.Hosting;
import io.windrow.window.shard.ShardContext;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.PreRestart;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.StashBuffer;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;
import org.jspecify.annotations.Nullable;

/**
 * A binlog's life until it runs: it claims its shard, takes over from a standby or else recovers,
 * and holds back what comes meanwhile. After a failure it recovers again, and keeps the claim.
 */
final class Startup {
  private static final int MOST_EARLY_MESSAGES = 100_000;
  private static final Duration CATALOG_POLL = Duration.ofMillis(20);
  private static final SupervisorStrategy RESTART =
      SupervisorStrategy.restartWithBackoff(Duration.ofMillis(200), Duration.ofSeconds(5), 0.2);

  /** What the binlog becomes. */
  interface Running {
    Behavior<ShardMessage> of(
        ActorContext<ShardMessage> actor, ShardCopy copy, Journal journal, Snapshots snapshots);
  }

  private final int shard;
  private final ShardContext context;
  private final BinlogSettings settings;
  private final Standbys standbys;
  private final Running running;
  private final Hosting.Slot slot;
  private final CompletableFuture<Void> claim;

  private Startup(
      int shard,
      ShardContext context,
      BinlogSettings settings,
      Standbys standbys,
      Running running) {
    this.shard = shard;
    this.context = context;
    this.settings = settings;
    this.standbys = standbys;
    this.running = running;
    slot = context.hosting().slot(shard);
    claim = context.hosting().claim(shard);
  }

  static Behavior<ShardMessage> create(
      int shard,
      ShardContext context,
      BinlogSettings settings,
      Standbys standbys,
      Running running) {
    return Behaviors.setup(
        actor -> new Startup(shard, context, settings, standbys, running).supervised());
  }

  private Behavior<ShardMessage> supervised() {
    Behavior<ShardMessage> attempt =
        Behaviors.setup(
            actor ->
                Behaviors.withStash(
                    MOST_EARLY_MESSAGES,
                    early ->
                        Behaviors.withTimers(
                            timers -> new Attempt(actor, early, timers).recovering())));
    return context.hosting().releasing(shard, Behaviors.supervise(attempt).onFailure(RESTART));
  }

  /**
   * One start. Without a standby, an archivist loads the snapshot, and then the journal replays
   * what came after it.
   */
  private final class Attempt {
    private final ActorContext<ShardMessage> actor;
    private final StashBuffer<ShardMessage> early;
    private final TimerScheduler<ShardMessage> timers;

    /** It is made when the number of shards is known. */
    private final Supplier<ShardCopy> fresh;

    /** The standby's copy, or the fresh one with its snapshot. */
    private @Nullable CompletableFuture<ShardCopy> loading;

    private @Nullable Journal journal;

    Attempt(
        ActorContext<ShardMessage> actor,
        StashBuffer<ShardMessage> early,
        TimerScheduler<ShardMessage> timers) {
      this.actor = actor;
      this.early = early;
      this.timers = timers;
      ActorSystem<?> system = actor.getSystem();
      fresh = Suppliers.memoize(() -> new ShardCopy(shard, context, settings, system));
    }

    Behavior<ShardMessage> recovering() {
      actor.pipeToSelf(
          CompletableFuture.allOf(claim, slot.vacated()),
          (granted, failure) -> new Local.Granted());
      return Behaviors.receive(ShardMessage.class)
          .onMessage(Local.Granted.class, this::load)
          .onMessage(
              Local.Loaded.class,
              loaded -> loading != null && loaded.attempt().equals(fresh.get()),
              loaded -> open(loaded.copy()))
          .onMessage(Local.Recovered.class, recovered -> run(fresh.get(), recovered.logBytes()))
          .onMessage(
              Local.JournalFailed.class,
              failed -> {
                slot.ailing(true);
                settings.onUnreadable().accept(failed.cause());
                throw WindrowException.from(failed.cause());
              })
          .onAnyMessage(message -> holdBack(message, early))
          .onSignal(PreRestart.class, signal -> giveUp())
          .onSignal(PostStop.class, signal -> giveUp())
          .build();
    }

    private Behavior<ShardMessage> load(Local.Granted granted) {
      if (context.shards() == 0) {
        // A node that has just joined may get a shard before it gets the catalog.
        timers.startSingleTimer(granted, CATALOG_POLL);
      } else if (loading == null) {
        loading =
            standbys
                .promote(shard)
                .thenCompose(
                    standby ->
                        standby
                            .map(CompletableFuture::completedFuture)
                            .orElseGet(this::loadSnapshot));
        actor.pipeToSelf(
            loading,
            (copy, failure) ->
                failure == null
                    ? new Local.Loaded(fresh.get(), copy)
                    : new Local.JournalFailed(failure));
      }
      return Behaviors.same();
    }

    private CompletableFuture<ShardCopy> loadSnapshot() {
      return CompletableFuture.runAsync(fresh.get()::load, settings.archivists())
          .thenApply(loaded -> fresh.get());
    }

    private Behavior<ShardMessage> open(ShardCopy copy) {
      boolean replays = copy.equals(fresh.get());
      journal = settings.journals().open(actor, shard, replays ? copy.state() : null);
      return replays ? Behaviors.same() : run(copy, 0);
    }

    private Behavior<ShardMessage> run(ShardCopy copy, long logBytes) {
      timers.startTimerWithFixedDelay(new Local.Upkeep(), settings.upkeepInterval());
      timers.startTimerWithFixedDelay(new Local.Resend(), Binlog.RESEND_INTERVAL);
      SnapshotPolicy policy =
          new SnapshotPolicy(settings, copy.state(), logBytes, copy.archive().isMigrating());
      return early.unstashAll(
          running.of(
              actor,
              copy,
              requireNonNull(journal),
              new Snapshots(
                  shard, policy, copy.archive(), settings.archivists(), actor.getSelf())));
    }

    /**
     * The copy may still be on its way, and whoever has the shard here next waits until it is
     * closed.
     */
    private Behavior<ShardMessage> giveUp() {
      if (loading != null) {
        fresh.get().abandon();
        slot.vacates(
            loading.handle(
                (copy, failure) -> {
                  requireNonNullElse(copy, fresh.get()).close();
                  return true;
                }));
      }
      return Behaviors.same();
    }
  }

  private static Behavior<ShardMessage> holdBack(
      ShardMessage message, StashBuffer<ShardMessage> early) {
    // What the last attempt's journal still had to say no longer applies.
    if (message instanceof Local.Persisted) {
      return Behaviors.same();
    }
    if (early.isFull()) {
      Binlog.refuse(message, Reply.later("a shard is still recovering"));
    } else {
      early.stash(message);
    }
    return Behaviors.same();
  }
}
