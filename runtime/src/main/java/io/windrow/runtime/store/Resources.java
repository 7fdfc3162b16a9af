package io.windrow.runtime.store;

import com.typesafe.config.Config;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.work.Background;
import io.windrow.core.work.Traffic;
import io.windrow.storage.segment.Merging;
import io.windrow.window.read.Lane;
import io.windrow.window.read.Reader;
import io.windrow.window.shard.Hosting;
import io.windrow.window.shard.NodeMemory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.DispatcherSelector;

/** How a node shares out its heap and its threads. */
public final class Resources implements AutoCloseable {
  /** The rest is for buckets, for the budget of all that is transient, and for the collector. */
  private static final double ROWS_HEAP_SHARE = 0.4;

  /** What rows may fill while a load overwrites some of them. */
  private static final double OVERWRITE_HEAP_SHARE = 0.55;

  /** The budget has this much beyond what queries may keep before they spill. */
  private static final double CALLS_HEAP_SHARE = 0.15;

  private static final int MOST_TAIL_BYTES = 2 << 20;
  private static final int LEAST_TAIL_BYTES = 4 << 10;
  private static final long MOST_STEP_BYTES = 8 << 20;

  private final NodeMemory memory;
  private final MemoryBudget budget;
  private final Traffic traffic = new Traffic();
  private final Background merges;
  private final Background scans;
  private final Background archivists = new Background("archivist", 4, Thread.NORM_PRIORITY);
  private final Merging merging;
  private final Reader.Lanes lanes;

  Resources(ActorSystem<?> system, Hosting hosting) {
    Config config = system.settings().config();
    long limit = memoryLimit(config);
    int cores = Runtime.getRuntime().availableProcessors();
    memory =
        new NodeMemory(limit, Math.max(0, MemoryBudget.shareOfHeap(OVERWRITE_HEAP_SHARE) - limit));
    budget =
        MemoryBudget.ofHeap(
            CALLS_HEAP_SHARE
                + Math.max(CALLS_HEAP_SHARE, config.getDouble("windrow.query-heap-share")));
    merges = new Background("merge", Math.max(1, cores / 4), Thread.MIN_PRIORITY);
    scans = new Background("scan", Math.max(2, cores / 2), Thread.MIN_PRIORITY);
    merging =
        new Merging(
            merges.within(traffic),
            budget,
            () -> tailBytes(limit, hosting.shards()),
            Math.min(MOST_STEP_BYTES, budget.total() / 32),
            config.getDuration("windrow.binlog.reclaim-within").dividedBy(2),
            memory::isTight);
    Duration patience = config.getDuration("windrow.read-timeout");
    Function<String, Lane> lane =
        name ->
            new Lane(
                system.dispatchers().lookup(DispatcherSelector.fromConfig("windrow.keys." + name)),
                patience);
    lanes =
        new Reader.Lanes(
            lane.apply("read-workers"), lane.apply("disk-readers"), new Lane(scans, patience));
  }

  /**
   * The tails of one index take at most a sixteenth of the limit. Each ends just before its array
   * would double.
   */
  private static int tailBytes(long limit, int shards) {
    long tail =
        Long.highestOneBit(
            Math.max(LEAST_TAIL_BYTES, Math.min(MOST_TAIL_BYTES, limit / shards / 32)));
    return (int) (tail - tail / 16);
  }

  /** The bytes that {@code max-memory-mb} stands for. */
  public static long memoryLimit(Config config) {
    long megabytes = config.getLong("windrow.max-memory-mb");
    return megabytes > 0 ? megabytes << 20 : MemoryBudget.shareOfHeap(ROWS_HEAP_SHARE);
  }

  public NodeMemory memory() {
    return memory;
  }

  /**
   * For all that is held only for a while: bodies, requests, answers, results, queries and merges.
   */
  public MemoryBudget budget() {
    return budget;
  }

  /** How many reads were too slow for the threads of requests. */
  public long workerReads() {
    return lanes.heavy().reads() + lanes.disk().reads();
  }

  Traffic traffic() {
    return traffic;
  }

  Merging merging() {
    return merging;
  }

  Reader.Lanes lanes() {
    return lanes;
  }

  Executor archivists() {
    return archivists;
  }

  @Override
  public void close() {
    List.of(merges, scans, archivists).forEach(Background::close);
  }
}
