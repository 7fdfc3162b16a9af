package io.windrow.window.binlog;

import static java.util.Objects.requireNonNull;

import io.windrow.core.error.WindrowException;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.Hosting;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.shard.ShardState;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.BehaviorSignalInterceptor;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.PreRestart;
import org.apache.pekko.actor.typed.Signal;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.TypedActorContext;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Adapter;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.StashBuffer;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;
import org.jspecify.annotations.Nullable;

/**
 * A binlog's life until it runs: it claims its shard, recovers, and holds back what comes
 * meanwhile. After a failure it recovers again, and keeps the claim.
 */
final class Startup {
  private static final int MOST_EARLY_MESSAGES = 100_000;
  private static final Duration CATALOG_POLL = Duration.ofMillis(20);
  private static final SupervisorStrategy RESTART =
      SupervisorStrategy.restartWithBackoff(Duration.ofMillis(200), Duration.ofSeconds(5), 0.2);

  /** What the binlog becomes. */
  interface Running {
    Behavior<ShardMessage> of(
        ActorContext<ShardMessage> actor, ShardState state, ActorRef journal, Snapshots snapshots);
  }

  private final int shard;
  private final ShardContext context;
  private final BinlogSettings settings;
  private final Running running;
  private final Hosting.Slot slot;
  private final CompletableFuture<Void> claim;

  private Startup(int shard, ShardContext context, BinlogSettings settings, Running running) {
    this.shard = shard;
    this.context = context;
    this.settings = settings;
    this.running = running;
    slot = context.hosting().slot(shard);
    claim = context.hosting().claim(shard);
  }

  static Behavior<ShardMessage> create(
      int shard, ShardContext context, BinlogSettings settings, Running running) {
    return Behaviors.setup(actor -> new Startup(shard, context, settings, running).supervised());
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
    // The release is outside the supervisor, which passes on no signal between two attempts.
    return Behaviors.intercept(Release::new, Behaviors.supervise(attempt).onFailure(RESTART));
  }

  private final class Release extends BehaviorSignalInterceptor<ShardMessage> {
    @Override
    public Behavior<ShardMessage> aroundSignal(
        TypedActorContext<ShardMessage> actor, Signal signal, SignalTarget<ShardMessage> target) {
      try {
        return target.apply(actor, signal);
      } finally {
        if (signal instanceof PostStop) {
          slot.release();
        }
      }
    }
  }

  /**
   * One recovery: an archivist loads the snapshot, and then the journal replays what came after it.
   */
  private final class Attempt {
    private final ActorContext<ShardMessage> actor;
    private final StashBuffer<ShardMessage> early;
    private final TimerScheduler<ShardMessage> timers;
    private final ShardState state = new ShardState(shard, context);
    private final Archive archive;
    private @Nullable CompletableFuture<Void> loading;
    private @Nullable ActorRef journal;

    Attempt(
        ActorContext<ShardMessage> actor,
        StashBuffer<ShardMessage> early,
        TimerScheduler<ShardMessage> timers) {
      this.actor = actor;
      this.early = early;
      this.timers = timers;
      archive =
          new Archive(
              shard,
              context.hosting(),
              new SnapshotCalls(actor.getSystem().classicSystem()),
              settings.dataDir());
    }

    Behavior<ShardMessage> recovering() {
      actor.pipeToSelf(
          CompletableFuture.allOf(claim, slot.vacated()),
          (granted, failure) -> new Local.Granted());
      return Behaviors.receive(ShardMessage.class)
          .onMessage(Local.Granted.class, this::load)
          .onMessage(Local.Loaded.class, loaded -> loaded.state().equals(state), loaded -> replay())
          .onMessage(Local.Recovered.class, this::run)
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
      if (context.catalog().get().version() < 0) {
        // A node that has just joined may get a shard before it gets the catalog.
        timers.startSingleTimer(granted, CATALOG_POLL);
      } else if (loading == null) {
        loading = CompletableFuture.runAsync(() -> archive.load(state), settings.archivists());
        actor.pipeToSelf(
            loading,
            (done, failure) ->
                failure == null ? new Local.Loaded(state) : new Local.JournalFailed(failure));
      }
      return Behaviors.same();
    }

    private Behavior<ShardMessage> replay() {
      journal =
          Adapter.actorOf(actor, Journal.props(shard, context.hosting(), state, actor.getSelf()));
      return Behaviors.same();
    }

    private Behavior<ShardMessage> run(Local.Recovered recovered) {
      timers.startTimerWithFixedDelay(new Local.Upkeep(), settings.upkeepInterval());
      timers.startTimerWithFixedDelay(new Local.Resend(), Binlog.RESEND_INTERVAL);
      SnapshotPolicy policy =
          new SnapshotPolicy(settings, state, recovered.logBytes(), archive.isMigrating());
      return early.unstashAll(
          running.of(
              actor,
              state,
              requireNonNull(journal),
              new Snapshots(shard, policy, archive, settings.archivists(), actor.getSelf())));
    }

    /**
     * The archivist may still be filling the state, and the next attempt waits until it has
     * stopped.
     */
    private Behavior<ShardMessage> giveUp() {
      archive.abandon();
      if (loading != null) {
        slot.vacates(
            loading.whenComplete((done, failure) -> state.close()).exceptionally(failure -> null));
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
