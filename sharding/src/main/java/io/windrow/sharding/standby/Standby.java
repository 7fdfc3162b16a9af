package io.windrow.sharding.standby;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.util.concurrent.MoreExecutors;
import io.windrow.cluster.fence.BinlogJournal;
import io.windrow.cluster.fence.Follower;
import io.windrow.cluster.fence.JournalReader;
import io.windrow.cluster.fence.Stretch;
import io.windrow.cluster.lease.Picture;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.error.WindrowException;
import io.windrow.window.binlog.ShardCopy;
import io.windrow.window.protocol.Entries;
import io.windrow.window.protocol.Parcel;
import io.windrow.window.shard.Indexes;
import io.windrow.window.shard.ShardState;
import io.windrow.window.shard.Written;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One shard's copy on this node while another owns the shard. Its steps take turns, and any thread
 * may start one.
 */
final class Standby implements Follower.Copy<Written> {
  /** Beyond this, pushed commits are dropped, and read from the journal later. */
  private static final long MOST_WAITING_BYTES = 16L << 20;

  private final ShardCopy copy;
  private final ShardState state;
  private final JournalReader.Cursor journal;
  private final Executor turns;
  private final Consumer<String> onLost;
  private final AtomicLong waitingBytes = new AtomicLong();

  /** Completes when the copy has its snapshot, or has failed to get it. */
  private final CompletableFuture<?> loaded;

  private @Nullable Follower<Written> follower;
  private boolean catchingUp;
  private boolean ended;
  private volatile boolean closed;
  private long upkeptAt = System.nanoTime();
  private volatile boolean ready;
  private volatile long levelAt = System.nanoTime();

  /**
   * {@code filled} completes when the copy has its snapshot. One that was an owner's until now is
   * {@code level} already.
   */
  Standby(
      ShardCopy copy,
      CompletableFuture<?> filled,
      boolean level,
      JournalReader.Cursor journal,
      Executor threads,
      Consumer<String> onLost) {
    this.copy = copy;
    this.journal = journal;
    this.onLost = onLost;
    state = copy.state();
    turns = MoreExecutors.newSequentialExecutor(threads);
    ready = level;
    loaded =
        filled.handleAsync(
            (done, failure) -> {
              if (failure != null) {
                lost(requireNonNull(WindrowException.from(failure).getMessage()));
              } else {
                copy.follow();
                follower = new Follower<>(BinlogJournal.EVENTS, state.offset(), this);
              }
              return true;
            },
            turns);
  }

  /** Whether it has been level with the journal, and so catches up quickly. */
  boolean isReady() {
    return ready;
  }

  boolean isClosed() {
    return closed;
  }

  long lagMillis() {
    return (System.nanoTime() - levelAt) / 1_000_000;
  }

  long bytes() {
    return state.indexes().bytes();
  }

  /** A step that fails may have applied half an event. */
  private void inTurn(Consumer<Follower<Written>> step) {
    turns.execute(
        () -> {
          if (follower != null) {
            try {
              step.accept(follower);
            } catch (RuntimeException e) {
              lost(e.toString());
            }
          }
        });
  }

  void pushed(Commit commit) {
    long bytes = commit.bytes();
    if (commit.catalogVersion() <= state.context().catalog().get().version()
        && waitingBytes.get() < MOST_WAITING_BYTES) {
      waitingBytes.addAndGet(bytes);
      turns.execute(() -> waitingBytes.addAndGet(-bytes));
      inTurn(following -> following.pushed(commit.offset(), commit.event()));
    }
  }

  /** Several times a second, with the owner as it has last spoken, unless it is silent. */
  void tick(Picture.@Nullable Owner owner, Duration upkeepInterval) {
    inTurn(
        following -> {
          if (owner != null) {
            following.heard(owner.offset());
          }
          if ((!ready || state.indexes().awaitsLevel()) && !catchingUp) {
            catchingUp = true;
            Catalog known = state.context().catalog().get();
            following.catchUp(
                level -> {
                  catchingUp = false;
                  ready = (ready || level) && !ended;
                  if (level) {
                    state.indexes().levelWith(known);
                  }
                });
          }
          following.tick();
          if (ready && !ended && owner != null && following.head() >= owner.offset()) {
            levelAt = System.nanoTime();
            upkeep(upkeepInterval);
          }
        });
  }

  /** Only a copy that is level may go by the catalog and the clock, as its owner does. */
  private void upkeep(Duration interval) {
    Indexes indexes = state.indexes();
    if (levelAt - upkeptAt >= interval.toNanos()) {
      upkeptAt = levelAt;
      indexes.recovered();
      indexes.upkeep(interval);
      indexes.forgetSnapshots();
    }
    boolean unused = indexes.purge();
  }

  /**
   * Gives the state once it has all that was acknowledged before now, or nothing if it cannot get
   * that.
   */
  CompletableFuture<Optional<ShardState>> level() {
    CompletableFuture<Optional<ShardState>> result = new CompletableFuture<>();
    afterLoading(
        () -> result.complete(Optional.empty()),
        following ->
            following.catchUp(
                level -> result.complete(level ? Optional.of(state) : Optional.empty())));
    return result;
  }

  /** Gives the copy with all that the journal has, or closes it. */
  CompletableFuture<Optional<ShardCopy>> promote() {
    CompletableFuture<Optional<ShardCopy>> result = new CompletableFuture<>();
    Runnable failed =
        () -> {
          end();
          result.complete(Optional.empty());
        };
    afterLoading(
        failed,
        following ->
            following.promote(
                whole -> {
                  if (whole) {
                    ended = true;
                    result.complete(Optional.of(copy));
                  } else {
                    failed.run();
                  }
                }));
    return result;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // one of the two runs
  private void afterLoading(Runnable otherwise, Consumer<Follower<Written>> step) {
    loaded.thenRunAsync(
        () -> {
          if (follower == null) {
            otherwise.run();
          } else {
            step.accept(follower);
          }
        },
        turns);
  }

  /** Completes when its memory and its files are free. */
  CompletableFuture<?> close() {
    copy.abandon();
    return loaded.thenRunAsync(this::end, turns);
  }

  private void end() {
    if (!ended) {
      ended = true;
      ready = false;
      copy.close();
      closed = true;
      Optional.ofNullable(follower).ifPresent(Follower::stop);
    }
  }

  @Override
  public void apply(long offset, Written event) {
    state.apply(offset, event);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // the outcome goes to the follower
  public void readAfter(long offset) {
    journal
        .after(offset)
        .whenComplete(
            (stretch, failure) ->
                inTurn(
                    following -> {
                      if (failure == null && isKnown(stretch)) {
                        following.read(stretch);
                      } else {
                        following.readFailed();
                      }
                    }));
  }

  /**
   * An event may name an index that this node's catalog lacks yet. For one in pieces that shows
   * only when it is applied.
   */
  private boolean isKnown(Stretch stretch) {
    long version = state.context().catalog().get().version();
    for (Written event : Iterables.filter(stretch.records(), Written.class)) {
      for (Parcel parcel : event.parcels()) {
        for (Entries entry = new Entries(parcel.entries());
            parcel.shard() == state.shard() && entry.next(); ) {
          if (entry.indexId() > version) {
            return false;
          }
        }
      }
    }
    return true;
  }

  @Override
  public void lost(String cause) {
    if (!ended) {
      end();
      onLost.accept(cause);
    }
  }
}
