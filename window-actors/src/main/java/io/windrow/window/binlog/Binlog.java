package io.windrow.window.binlog;

import io.windrow.core.error.WindrowException;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.shard.ShardState;
import java.time.Duration;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.PreRestart;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Adapter;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.StashBuffer;

/**
 * A shard's binlog entity. It never passivates. When its journal fails, it restarts from what is on
 * disk, which settles whether the write in flight happened.
 */
public final class Binlog {
  private static final int MOST_EARLY_MESSAGES = 100_000;
  private static final Duration RESEND_INTERVAL = Duration.ofSeconds(1);

  private final ActorContext<ShardMessage> actor;
  private final org.apache.pekko.actor.ActorRef journal;
  private final ShardState state;
  private final Walks walks;
  private final Commits commits;
  private final Leases leases;
  private final SnapshotPolicy snapshots;

  private Binlog(
      ActorContext<ShardMessage> actor,
      int shard,
      org.apache.pekko.actor.ActorRef journal,
      Local.Recovered recovered,
      BinlogSettings settings,
      BiConsumer<Integer, BinlogMessage> binlogs) {
    this.actor = actor;
    this.journal = journal;
    state = recovered.state();
    state.forgetDropped();
    walks = new Walks(state);
    commits = new Commits(shard, state, walks, binlogs);
    leases = new Leases(state, settings);
    snapshots = new SnapshotPolicy(settings, recovered);
  }

  /** {@code binlogs} sends to the binlog of another shard. */
  public static Behavior<ShardMessage> create(
      int shard,
      ShardContext context,
      BinlogSettings settings,
      BiConsumer<Integer, BinlogMessage> binlogs) {
    Behavior<ShardMessage> recovering =
        Behaviors.setup(
            actor ->
                Behaviors.withStash(
                    MOST_EARLY_MESSAGES,
                    early ->
                        Behaviors.withTimers(
                            timers -> {
                              org.apache.pekko.actor.ActorRef journal =
                                  Adapter.actorOf(
                                      actor, Journal.props(shard, context, actor.getSelf()));
                              return Behaviors.receiveMessage(
                                  message -> {
                                    if (message instanceof Local.Recovered recovered) {
                                      timers.startTimerWithFixedDelay(
                                          new Local.Upkeep(), settings.upkeepInterval());
                                      timers.startTimerWithFixedDelay(
                                          new Local.Resend(), RESEND_INTERVAL);
                                      return early.unstashAll(
                                          new Binlog(
                                                  actor, shard, journal, recovered, settings,
                                                  binlogs)
                                              .running());
                                    }
                                    return whileRecovering(message, early, settings);
                                  });
                            })));
    return Behaviors.supervise(recovering)
        .onFailure(
            SupervisorStrategy.restartWithBackoff(
                Duration.ofMillis(200), Duration.ofSeconds(5), 0.2));
  }

  private static Behavior<ShardMessage> whileRecovering(
      ShardMessage message, StashBuffer<ShardMessage> early, BinlogSettings settings) {
    if (message instanceof Local.JournalFailed failed) {
      settings.onUnreadable().accept(failed.cause());
      throw WindrowException.from(failed.cause());
    }
    // What the last incarnation's journal still had to say no longer applies.
    if (message instanceof Local.Persisted || message instanceof Local.Snapshotted) {
      return Behaviors.same();
    }
    if (early.isFull()) {
      refuse(message, Reply.later("a shard is still recovering"));
    } else {
      early.stash(message);
    }
    return Behaviors.same();
  }

  /** Answers a message that will not be carried out, if anyone waits for it. */
  static void refuse(ShardMessage message, Reply reply) {
    ActorRef<Reply> replyTo =
        message instanceof BinlogMessage.Write write
            ? write.replyTo()
            : message instanceof BinlogMessage.Sync sync
                ? sync.replyTo()
                : message instanceof BinlogMessage.Copy copy ? copy.replyTo() : null;
    if (replyTo != null) {
      replyTo.tell(reply);
    }
  }

  private Behavior<ShardMessage> running() {
    return Behaviors.receive(ShardMessage.class)
        .onMessage(BinlogMessage.class, message -> then(() -> receive(message)))
        .onMessage(Local.class, message -> then(() -> receive(message)))
        .onSignal(PreRestart.class, signal -> stop())
        .onSignal(PostStop.class, signal -> stop())
        .build();
  }

  private Behavior<ShardMessage> then(Runnable handler) {
    handler.run();
    commits
        .next(snapshots.needsEvent())
        .ifPresent(event -> journal.tell(new Journal.Append(event), journal));
    return Behaviors.same();
  }

  private void receive(BinlogMessage message) {
    if (message instanceof BinlogMessage.Confirm confirm) {
      commits.confirmed(confirm);
    } else if (message instanceof BinlogMessage.Scan scan) {
      scan.replyTo().tell(scan(scan));
    } else if (message instanceof BinlogMessage.Measure measure) {
      measure.replyTo().tell(Reply.of(List.of(state.measure())));
    } else {
      commits.offer(message);
    }
  }

  private Reply scan(BinlogMessage.Scan scan) {
    try {
      return Reply.of(List.of(walks.scan(scan)));
    } catch (WindrowException e) {
      return Reply.failure(e);
    }
  }

  private void receive(Local message) {
    if (message instanceof Local.Persisted persisted) {
      snapshots.logged(commits.persisted(persisted.offset()));
      snapshotIfDue();
    } else if (message instanceof Local.Claim claim) {
      actor.unwatch(claim.entity());
      actor.watchWith(claim.entity(), new Local.Released(claim));
      leases.claim(claim);
    } else if (message instanceof Local.Released released) {
      leases.release(released.claim());
    } else if (message instanceof Local.CatalogShrank) {
      state.forgetDropped();
    } else if (message instanceof Local.Resend) {
      commits.resend();
    } else if (message instanceof Local.Upkeep) {
      upkeep();
    } else if (message instanceof Local.Snapshotted) {
      snapshots.finished();
    } else if (message instanceof Local.JournalFailed failed) {
      commits.fail(Reply.failure(failed.cause()));
      throw WindrowException.from(failed.cause());
    }
  }

  private void upkeep() {
    state.forgetDropped();
    state.expire();
    leases.restIdle();
    walks.forgetAbandoned();
    snapshots.upkeep();
    snapshotIfDue();
  }

  private void snapshotIfDue() {
    snapshots.take().ifPresent(save -> journal.tell(save, journal));
  }

  private Behavior<ShardMessage> stop() {
    state.close();
    leases.restAll();
    snapshots.finished();
    return Behaviors.same();
  }
}
