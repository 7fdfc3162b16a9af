package io.windrow.window.binlog;

import com.google.common.base.Throwables;
import com.google.common.primitives.Longs;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Read;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.ActiveKey;
import io.windrow.window.shard.Hosting;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.shard.ShardState;
import io.windrow.window.shard.Written;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.PreRestart;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;

/**
 * A shard's one writer. It has a dispatcher of its own, and readers never wait for it. While its
 * journal takes no writes, it refuses them, and the shard goes on serving reads.
 */
public final class Binlog {

  static final Duration RESEND_INTERVAL = Duration.ofSeconds(1);

  private static final Duration PURGE_INTERVAL = Duration.ofMillis(50);
  private static final long STALL_NANOS = Duration.ofSeconds(10).toNanos();

  private final ActorContext<ShardMessage> actor;
  private final ShardCopy copy;
  private final ShardState state;
  private final Standbys standbys;
  private final BinlogSettings settings;
  private final Hosting.Slot slot;
  private final Commits commits;
  private final Snapshots snapshots;
  private Journal journal;
  private boolean purging;

  private Binlog(
      ActorContext<ShardMessage> actor,
      ShardCopy copy,
      Standbys standbys,
      Journal journal,
      Snapshots snapshots,
      BinlogSettings settings,
      BiConsumer<Integer, BinlogMessage> binlogs) {
    this.actor = actor;
    this.copy = copy;
    this.standbys = standbys;
    state = copy.state();
    this.journal = journal;
    this.snapshots = snapshots;
    this.settings = settings;
    slot = state.context().hosting().slot(state.shard());
    state.indexes().lead();
    state.indexes().recovered();
    commits = new Commits(state.shard(), state, binlogs);
    slot.started(state);
  }

  /**
   * {@code binlogs} sends to the binlog of another shard. {@code reader} gets back the reads that
   * came while this one was recovering.
   */
  public static Behavior<ShardMessage> create(
      int shard,
      ShardContext context,
      BinlogSettings settings,
      Standbys standbys,
      BiConsumer<Integer, BinlogMessage> binlogs,
      ActorRef<ShardMessage> reader) {
    return Startup.create(
        shard,
        context,
        settings,
        standbys,
        (actor, copy, journal, snapshots) ->
            new Binlog(actor, copy, standbys, journal, snapshots, settings, binlogs)
                .running(reader));
  }

  /** Answers a message that will not be carried out, if anyone waits for it. */
  static void refuse(ShardMessage message, Reply reply) {
    if (message instanceof BinlogMessage.Change change) {
      change.replyTo().tell(reply);
    } else if (message instanceof Read read) {
      read.replyTo().tell(reply);
    }
  }

  private Behavior<ShardMessage> running(ActorRef<ShardMessage> reader) {
    return Behaviors.receive(ShardMessage.class)
        .onMessage(BinlogMessage.class, message -> then(message, () -> receive(message)))
        .onMessage(Local.class, message -> then(message, () -> receive(message)))
        .onMessage(Read.class, read -> then(read, () -> reader.tell(read)))
        // After a failure, the state may have half an event.
        .onSignal(PreRestart.class, signal -> stop(ShardCopy::close))
        .onSignal(PostStop.class, signal -> stop(standbys::demote))
        .build();
  }

  private Behavior<ShardMessage> then(ShardMessage message, Runnable handler) {
    long start = System.nanoTime();
    long worked = state.context().hosting().workNanos();
    handler.run();
    commits.next(snapshots.needsEvent()).ifPresent(journal::append);
    slot.owes(state.outbox().bytes(), state.unfiled().bytes());
    long took = System.nanoTime() - start;
    slot.spent(state.context().hosting().workNanos() - worked);
    if (took > STALL_NANOS) {
      actor
          .getLog()
          .warn(
              "Shard {} held up its writes for {} ms over {}",
              state.shard(),
              took / 1_000_000,
              message.getClass().getSimpleName());
    }
    return Behaviors.same();
  }

  private void receive(BinlogMessage message) {
    if (message instanceof BinlogMessage.Confirm confirm) {
      commits.confirmed(confirm);

    } else if (message instanceof BinlogMessage.Measure measure) {
      measure.replyTo().tell(Reply.of(List.of(state.indexes().measure())));
    } else if (message instanceof BinlogMessage.Collect collect) {
      state
          .context()
          .depot()
          .reply(
              collect.replyTo(),
              Reply.of(List.of(Longs.toByteArray(state.offset()), state.unfiled().entries())));
    } else if (!(message instanceof BinlogMessage.Wake)) {
      commits.offer(message);
    }
  }

  private void receive(Local message) {
    if (message instanceof Local.Persisted persisted) {
      Written event = commits.persisted(persisted.offset());
      slot.committed(persisted.offset());
      standbys.committed(state.shard(), persisted.offset(), event);
      long bytes = event.bytes();
      snapshots.policy().logged(bytes);
      state.context().hosting().persisted(bytes);
      snapshotIfDue();
    } else if (message instanceof Local.Claim claim) {
      claim(claim);
    } else if (message instanceof Local.Unpacked unpacked) {
      unpacked.key().install(unpacked.indexId());
    } else if (message instanceof Local.Released released) {
      state
          .indexes()
          .active()
          .release(released.claim().databaseId(), released.claim().key(), released.key());
    } else if (message instanceof Local.CatalogShrank) {
      state.indexes().forgetDropped();
      snapshotIfDue();
    } else if (message instanceof Local.Resend) {
      commits.resend();
    } else if (message instanceof Local.Upkeep) {
      upkeep();
    } else if (message instanceof Local.Purge) {
      purge();
    } else if (message instanceof Local.Capture capture) {
      snapshots.capture(capture);
    } else if (message instanceof Local.Snapshotted ended && snapshots.ended(ended)) {
      journal.trim(ended.offset());
    } else if (message instanceof Local.JournalFailed failed) {
      journalFailed(failed.cause());
    } else if (message instanceof Local.RetryJournal) {
      journal = settings.journals().open(actor, state.shard(), null);
    } else if (message instanceof Local.JournalReady) {
      slot.ailing(false);
      commits.resume();
    }
  }

  private void claim(Local.Claim claim) {
    ActiveKey key =
        state
            .indexes()
            .active()
            .claim(
                claim.databaseId(),
                claim.key(),
                indexId -> claim.entity().tell(new Local.WindowWanted(indexId)));
    actor.watchWith(claim.entity(), new Local.Released(claim, key));
    claim.entity().tell(new Local.Claimed(key));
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
          .warn(
              "Shard {} takes no writes until its journal works again: {}", state.shard(), reason);
    }
    slot.ailing(true);
    commits.fail(
        Reply.failure(
            new WindrowException(
                ErrorCode.UNAVAILABLE,
                "the journal takes no writes, so a write may or may not have happened: "
                    + reason)));
    actor.scheduleOnce(RESEND_INTERVAL, actor.getSelf(), new Local.RetryJournal());
  }

  private void upkeep() {
    state.indexes().forgetDropped();
    state.indexes().upkeep(settings.upkeepInterval());
    if (!purging) {
      purge();
    }
    snapshots.policy().upkeep();
    snapshotIfDue();
  }

  private void purge() {
    purging = state.indexes().purge();
    if (purging) {
      actor.scheduleOnce(PURGE_INTERVAL, actor.getSelf(), new Local.Purge());
    }
  }

  private void snapshotIfDue() {
    if (!slot.isAiling()) {
      snapshots.startIfDue();
    }
  }

  private Behavior<ShardMessage> stop(Consumer<ShardCopy> heir) {
    slot.stopped();
    snapshots.stop();
    heir.accept(copy);
    return Behaviors.same();
  }
}
