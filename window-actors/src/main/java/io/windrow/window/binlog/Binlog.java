package io.windrow.window.binlog;

import com.google.common.base.Throwables;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.Hosting;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.shard.ShardState;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.PreRestart;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Adapter;
import org.apache.pekko.actor.typed.javadsl.Behaviors;

/**
 * A shard's binlog entity. It never passivates. While its journal takes no writes, it refuses them
 * and goes on serving reads.
 */
public final class Binlog {

  static final Duration RESEND_INTERVAL = Duration.ofSeconds(1);

  private final ActorContext<ShardMessage> actor;
  private final int shard;
  private final Hosting.Slot slot;
  private final AtomicInteger chunkCount;
  private org.apache.pekko.actor.ActorRef journal;
  private final ShardState state;
  private final Walks walks;
  private final Commits commits;
  private final Leases leases;
  private final SnapshotPolicy snapshots;

  private Binlog(
      ActorContext<ShardMessage> actor,
      int shard,
      org.apache.pekko.actor.ActorRef journal,
      AtomicInteger chunkCount,
      Local.Recovered recovered,
      BinlogSettings settings,
      BiConsumer<Integer, BinlogMessage> binlogs) {
    this.actor = actor;
    this.journal = journal;
    this.shard = shard;
    this.chunkCount = chunkCount;
    state = recovered.state();
    slot = state.context().hosting().slot(shard);
    state.forgetDropped();
    walks = new Walks(state);
    commits = new Commits(shard, state, walks, binlogs);
    leases = new Leases(state, settings);
    snapshots = new SnapshotPolicy(settings, recovered);
    slot.started();
  }

  /** {@code binlogs} sends to the binlog of another shard. */
  public static Behavior<ShardMessage> create(
      int shard,
      ShardContext context,
      BinlogSettings settings,
      BiConsumer<Integer, BinlogMessage> binlogs) {
    return Startup.create(
        shard,
        context,
        settings,
        (actor, journal, chunkCount, recovered) ->
            new Binlog(actor, shard, journal, chunkCount, recovered, settings, binlogs).running());
  }

  /** Answers a message that will not be carried out, if anyone waits for it. */
  static void refuse(ShardMessage message, Reply reply) {
    if (message instanceof BinlogMessage.Change change) {
      change.replyTo().tell(reply);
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
    long start = System.nanoTime();
    handler.run();
    commits
        .next(snapshots.needsEvent())
        .ifPresent(event -> journal.tell(new Journal.Append(event), journal));
    slot.owes(state.outbox().bytes());
    slot.spent(System.nanoTime() - start);
    return Behaviors.same();
  }

  private void receive(BinlogMessage message) {
    if (message instanceof BinlogMessage.Confirm confirm) {
      commits.confirmed(confirm);
    } else if (message instanceof BinlogMessage.Scan scan) {
      state.context().depot().reply(scan.replyTo(), scan(scan));
    } else if (message instanceof BinlogMessage.Measure measure) {
      measure.replyTo().tell(Reply.of(List.of(state.measure())));
    } else if (!(message instanceof BinlogMessage.Wake)) {
      commits.offer(message);
    }
  }

  private Reply scan(BinlogMessage.Scan scan) {
    try {
      return state.context().hosting().holdsLease() ? walks.scan(scan) : Reply.NO_LEASE;
    } catch (WindrowException e) {
      return Reply.failure(e);
    }
  }

  private void receive(Local message) {
    if (message instanceof Local.Persisted persisted) {
      long bytes = commits.persisted(persisted.offset());
      snapshots.logged(bytes);
      state.context().hosting().persisted(bytes);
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
      journalFailed(failed.cause());
    } else if (message instanceof Local.RetryJournal) {
      journal =
          Adapter.actorOf(
              actor, Journal.props(shard, state.context(), false, chunkCount, actor.getSelf()));
    } else if (message instanceof Local.JournalReady) {
      slot.ailing(false);
      commits.resume();
    }
  }

  /**
   * The event in flight may or may not be stored. The next one will not build on it, which leaves
   * it out.
   */
  private void journalFailed(Throwable cause) {
    String reason = Objects.toString(Throwables.getRootCause(cause).getMessage(), cause.toString());
    if (!slot.isAiling()) {
      actor
          .getLog()
          .warn("Shard {} takes no writes until its journal works again: {}", shard, reason);
    }
    slot.ailing(true);
    commits.fail(
        Reply.failure(
            new WindrowException(
                ErrorCode.UNAVAILABLE,
                "the journal takes no writes, so a write may or may not have happened: "
                    + reason)));
    snapshots.finished();
    actor.scheduleOnce(RESEND_INTERVAL, actor.getSelf(), new Local.RetryJournal());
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
    if (!slot.isAiling()) {
      snapshots.take().ifPresent(save -> journal.tell(save, journal));
    }
  }

  private Behavior<ShardMessage> stop() {
    slot.stopped();
    state.close();
    leases.restAll();
    snapshots.finished();
    return Behaviors.same();
  }
}
