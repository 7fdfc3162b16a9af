package io.windrow.window.binlog;

import static java.util.Objects.requireNonNull;

import io.windrow.core.error.WindrowException;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.Hosting;
import io.windrow.window.shard.ShardContext;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.BehaviorSignalInterceptor;
import org.apache.pekko.actor.typed.PostStop;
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
        ActorContext<ShardMessage> actor,
        ActorRef journal,
        AtomicInteger chunkCount,
        Local.Recovered recovered);
  }

  private final int shard;
  private final ShardContext context;
  private final BinlogSettings settings;
  private final Running running;
  private final Hosting.Slot slot;
  private final CompletableFuture<Void> claim;
  private final AtomicInteger chunkCount = new AtomicInteger();
  private @Nullable ActorRef journal;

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
                    early -> Behaviors.withTimers(timers -> recovering(actor, early, timers))));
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

  private Behavior<ShardMessage> recovering(
      ActorContext<ShardMessage> actor,
      StashBuffer<ShardMessage> early,
      TimerScheduler<ShardMessage> timers) {
    chunkCount.set(0);
    actor.pipeToSelf(claim, (granted, failure) -> new Local.Granted());
    return Behaviors.receive(ShardMessage.class)
        .onMessage(
            Local.Granted.class,
            granted -> {
              if (context.catalog().get().version() < 0) {
                // A node that has just joined may get a shard before it gets the catalog.
                timers.startSingleTimer(granted, CATALOG_POLL);
              } else {
                journal =
                    Adapter.actorOf(
                        actor, Journal.props(shard, context, true, chunkCount, actor.getSelf()));
              }
              return Behaviors.same();
            })
        .onMessage(
            Local.Recovered.class,
            recovered -> {
              timers.startTimerWithFixedDelay(new Local.Upkeep(), settings.upkeepInterval());
              timers.startTimerWithFixedDelay(new Local.Resend(), Binlog.RESEND_INTERVAL);
              return early.unstashAll(
                  running.of(actor, requireNonNull(journal), chunkCount, recovered));
            })
        .onMessage(
            Local.JournalFailed.class,
            failed -> {
              slot.ailing(true);
              settings.onUnreadable().accept(failed.cause());
              throw WindrowException.from(failed.cause());
            })
        .onAnyMessage(message -> holdBack(message, early))
        .build();
  }

  private static Behavior<ShardMessage> holdBack(
      ShardMessage message, StashBuffer<ShardMessage> early) {
    // What the last attempt's journal still had to say no longer applies.
    if (message instanceof Local.Persisted || message instanceof Local.Snapshotted) {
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
