package io.windrow.runtime.store;

import com.google.common.base.Suppliers;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.RowVersions;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.Limits;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.KeptChange;
import io.windrow.core.work.Background;
import io.windrow.offline.table.History;
import io.windrow.sharding.routing.Filing;
import io.windrow.window.protocol.Entries;
import io.windrow.window.shard.Hosting;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves history from the binlogs to its files. A binlog forgets an entry only when it is told that
 * a file has it, and readers take an entry once, so a crash at any point neither loses nor doubles
 * one.
 */
public final class Historian implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Historian.class);
  private static final Duration CHECK_INTERVAL = Duration.ofMillis(100);
  private static final Duration MOST_DELAY = Duration.ofSeconds(10);
  private static final long FILE_BYTES = Math.min(8 << 20, MemoryBudget.shareOfHeap(0.005));

  private final OnlineStore store;
  private final History history;
  private final Background filer = new Background("historian", 1, Thread.NORM_PRIORITY);
  private final Background merger = new Background("history-merge", 1, Thread.MIN_PRIORITY);
  private final Set<Long> unmerged = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;
  private long filedAt = System.nanoTime();
  private boolean failing;

  public Historian(OnlineStore store, History history) {
    this.store = store;
    this.history = history;
  }

  /** The node has recovered. */
  public void start() {
    if (!closed) {
      store
          .system()
          .scheduler()
          .scheduleOnce(
              failing ? MOST_DELAY.dividedBy(10) : CHECK_INTERVAL,
              () -> filer.execute(this::check),
              store.system().executionContext());
    }
  }

  private void check() {
    Hosting hosting = store.hosting();
    try {
      int[] shards =
          IntStream.range(0, hosting.shards())
              .filter(shard -> hosting.slot(shard).unfiledBytes() > 0)
              .toArray();
      if (shards.length > 0
          && (System.nanoTime() - filedAt > MOST_DELAY.toNanos()
              || hosting.unfiledBytes() > FILE_BYTES
              || Arrays.stream(shards)
                  .anyMatch(
                      shard ->
                          hosting.slot(shard).unfiledBytes()
                              > Limits.unfiledBytesPerShard(hosting.shards()) / 4))) {
        file(shards);
        filedAt = System.nanoTime();
        failing = false;
      }
    } catch (RuntimeException e) {
      if (!failing && !closed) {
        LOG.warn("History waits in the binlogs, and is tried again: {}", e.getMessage());
      }
      failing = true;
    }
    start();
  }

  /**
   * Files the history of all shards. It returns a stamp before which the files have every
   * acknowledged write.
   */
  public long flush() {
    long cut = store.writes().cut();
    file(IntStream.range(0, store.hosting().shards()).toArray());
    return cut;
  }

  private void file(int[] shards) {
    history.alone(
        () -> {
          List<Filing.Collected> some = new ArrayList<>();
          long bytes = 0;
          for (int shard : shards) {
            Filing.Collected collected = store.filing().collect(shard);
            if (collected.entries().length > 0) {
              some.add(collected);
              bytes += collected.entries().length;
            }
            if (bytes > 2 * FILE_BYTES) {
              write(some);
              some.clear();
              bytes = 0;
            }
          }
          write(some);
        });
  }

  private void write(List<Filing.Collected> collected) {
    Map<Long, List<KeptChange>> byTable = new HashMap<>();
    for (Filing.Collected shard : collected) {
      for (Entries entry = new Entries(shard.entries()); entry.next(); ) {
        byTable.computeIfAbsent(entry.indexId(), id -> new ArrayList<>()).add(entry.kept());
      }
    }
    Catalog known = store.catalog().current();
    byTable.forEach(
        (id, changes) -> {
          if (id > known.version() || known.findTable(id).isPresent()) {
            changes.sort(KeptChange.ORDER);
            history.add(id, changes::forEach);
            if (unmerged.add(id)) {
              merger.execute(() -> merge(id));
            }
          }
        });
    store.filing().confirm(collected);
  }

  private void merge(long tableId) {
    unmerged.remove(tableId);
    try {
      history.compact(tableId);
    } catch (WindrowException e) {
      if (!closed) {
        LOG.warn("The files of a history stay as they are: {}", e.getMessage());
      }
    }
  }

  /**
   * For one statement: gives the history of tables in their layouts, all as of the moment of its
   * first call.
   */
  public BiConsumer<Table, Consumer<KeptChange>> reader() {
    Supplier<Long> cut = Suppliers.memoize(this::flush);
    return (table, changes) -> read(table, cut.get(), changes);
  }

  /** The entries before a stamp that {@link #flush} gave. */
  public void read(Table table, long cut, Consumer<KeptChange> changes) {
    UnaryOperator<KeptChange> convert = inLayoutOf(table);
    history.read(
        table.id(),
        change -> {
          if (Math.abs(change.stamp()) < cut) {
            changes.accept(convert.apply(change));
          }
        });
  }

  /** Removes the entries that do not pass, from the files and from the binlogs. */
  public void retain(Table table, Predicate<KeptChange> keeps) {
    flush();
    UnaryOperator<KeptChange> convert = inLayoutOf(table);
    history.retain(table.id(), change -> keeps.test(convert.apply(change)));
  }

  private UnaryOperator<KeptChange> inLayoutOf(Table table) {
    int version = table.schemaVersion();
    RowVersions versions =
        new RowVersions(table.layout(), () -> store.catalog().current().table(table.id()));
    return change ->
        !change.hasRow() || RowLayout.schemaVersion(change.row(), 0) == version
            ? change
            : new KeptChange(change.stamp(), change.deletedAt(), versions.convert(change.row(), 0));
  }

  @Override
  public void close() {
    closed = true;
    filer.close();
    merger.close();
  }
}
