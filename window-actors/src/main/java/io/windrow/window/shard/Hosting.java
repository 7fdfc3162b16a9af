package io.windrow.window.shard;

import io.windrow.core.error.Limits;
import io.windrow.window.protocol.ShardMessage;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.BehaviorSignalInterceptor;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.Signal;
import org.apache.pekko.actor.typed.TypedActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.jspecify.annotations.Nullable;

/** What a node and the shards on it tell each other. Thread-safe. */
public final class Hosting {
  /** The state of one shard on this node. */
  public static final class Slot {
    private final LongAdder nanos = new LongAdder();
    private volatile @Nullable CompletableFuture<Void> claim;
    private volatile CompletableFuture<?> vacated = CompletableFuture.completedFuture(null);
    private volatile @Nullable ShardState state;
    private volatile long incarnation;
    private volatile long offset;
    private volatile boolean ailing;
    private volatile long bytes;
    private volatile long memoryBytes;
    private volatile long unconfirmedBytes;
    private volatile long unfiledBytes;

    /** What {@link Hosting#claim} gave, until it is released. */
    public @Nullable CompletableFuture<Void> claim() {
      return claim;
    }

    /** Its binlog has left this node. */
    public void release() {
      stopped();
      Optional.ofNullable(claim).ifPresent(given -> given.cancel(false));
      claim = null;
    }

    /** Its binlog has recovered, and takes messages. */
    public void started(ShardState recovered) {
      state = recovered;
      offset = recovered.offset();
      incarnation = ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);
    }

    public void stopped() {
      state = null;
      incarnation = 0;
      unconfirmedBytes = 0;
      unfiledBytes = 0;
      ailing = false;
    }

    /** Null unless its binlog runs here. */
    public @Nullable ShardState state() {
      return state;
    }

    /** Completes when the last binlog that was here has let go of the shard's files. */
    public CompletableFuture<?> vacated() {
      return vacated;
    }

    public void vacates(CompletableFuture<?> done) {
      vacated = done;
    }

    /** Differs for each start of its binlog, and is 0 while none runs here. */
    public long incarnation() {
      return incarnation;
    }

    public void committed(long at) {
      offset = at;
    }

    /** That of its binlog's last commit. */
    public long offset() {
      return offset;
    }

    /** Whether its journal fails. */
    public void ailing(boolean now) {
      ailing = now;
    }

    public boolean isAiling() {
      return ailing;
    }

    public void spent(long more) {
      nanos.add(more);
    }

    /** The time that its reads and writes have taken so far. */
    public long nanos() {
      return nanos.sum();
    }

    public void owes(long toShards, long toFiles) {
      unconfirmedBytes = toShards;
      unfiledBytes = toFiles;
    }

    /** The history that is in no file yet. */
    public long unfiledBytes() {
      return unfiledBytes;
    }

    void holds(long inMemory, long onDisk) {
      memoryBytes = inMemory;
      bytes = inMemory + onDisk;
    }

    /** What a standby would take of the heap. */
    public long memoryBytes() {
      return memoryBytes;
    }

    /** What a move would have to load. */
    public long bytes() {
      return bytes;
    }
  }

  /** The number under which the catalog's journal is claimed, beside those of the shards. */
  public static final int CATALOG = -1;

  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private final boolean clustered;
  private final Slot catalog = new Slot();
  private final List<Slot> slots = Stream.generate(Slot::new).limit(Limits.SHARDS).toList();
  private final LongAdder snapshotBytes = new LongAdder();
  private final LongAdder events = new LongAdder();
  private final LongAdder eventBytes = new LongAdder();
  private volatile int shards;
  private volatile Runnable onClaim = () -> {};
  private volatile long leaseEnd = System.nanoTime();

  public Hosting(boolean clustered) {
    this.clustered = clustered;
  }

  /** Whether shards can move, so that nothing on this node's disk can be relied on. */
  public boolean isClustered() {
    return clustered;
  }

  /**
   * How many shards the store has. It is 0 until the catalog has said that, and never changes
   * afterwards.
   */
  public int shards() {
    return shards;
  }

  public void useShards(int count) {
    shards = count;
  }

  /**
   * The clock by which this thread's work for a shard is measured. Where shards move by it, it
   * leaves out the time in which the thread had no core, or a busy machine would set them moving at
   * random.
   */
  public long workNanos() {
    return clustered && THREADS.isCurrentThreadCpuTimeSupported()
        ? THREADS.getCurrentThreadCpuTime()
        : System.nanoTime();
  }

  public Slot slot(int shard) {
    return shard == CATALOG ? catalog : slots.get(shard);
  }

  /** Completes when no other node can have a binlog for the shard. */
  public CompletableFuture<Void> claim(int shard) {
    CompletableFuture<Void> claim =
        clustered ? new CompletableFuture<>() : CompletableFuture.completedFuture(null);
    slot(shard).claim = claim;
    onClaim.run();
    return claim;
  }

  /** This node's claims, granted or not. */
  public Map<Integer, CompletableFuture<Void>> claims() {
    Map<Integer, CompletableFuture<Void>> claims = new HashMap<>();
    for (int shard = CATALOG; shard < Limits.SHARDS; shard++) {
      CompletableFuture<Void> claim = slot(shard).claim;
      if (claim != null) {
        claims.put(shard, claim);
      }
    }
    return claims;
  }

  /**
   * The behavior, at whose end the claim is released. It goes around a supervisor, which passes on
   * no signal between two attempts.
   */
  public Behavior<ShardMessage> releasing(int shard, Behavior<ShardMessage> behavior) {
    return Behaviors.intercept(
        () ->
            new BehaviorSignalInterceptor<ShardMessage>() {
              @Override
              public Behavior<ShardMessage> aroundSignal(
                  TypedActorContext<ShardMessage> actor,
                  Signal signal,
                  SignalTarget<ShardMessage> target) {
                try {
                  return target.apply(actor, signal);
                } finally {
                  if (signal instanceof PostStop) {
                    slot(shard).release();
                  }
                }
              }
            },
        behavior);
  }

  public void onClaim(Runnable listener) {
    onClaim = listener;
  }

  public boolean isAiling() {
    return slots.stream().limit(shards).anyMatch(Slot::isAiling);
  }

  /**
   * False if the other nodes may have given this one up, and its shards may run elsewhere by now.
   */
  public boolean holdsLease() {
    return !clustered || leaseEnd - System.nanoTime() > 0;
  }

  /** The end is a {@link System#nanoTime}. */
  public void leaseUntil(long end) {
    leaseEnd = end;
  }

  public void persisted(long bytes) {
    events.increment();
    eventBytes.add(bytes);
  }

  public long events() {
    return events.sum();
  }

  public long eventBytes() {
    return eventBytes.sum();
  }

  public void snapshotted(long bytes) {
    snapshotBytes.add(bytes);
  }

  /** What snapshots have written. */
  public long snapshotBytes() {
    return snapshotBytes.sum();
  }

  /** The entries that wait for other shards to confirm them. */
  public long unconfirmedBytes() {
    return slots.stream().mapToLong(slot -> slot.unconfirmedBytes).sum();
  }

  public long unfiledBytes() {
    return slots.stream().limit(shards).mapToLong(Slot::unfiledBytes).sum();
  }
}
