package io.windrow.offline.replay;

import io.windrow.core.catalog.RowIdentity;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.KeyWriter;
import io.windrow.core.row.Page;
import io.windrow.core.row.PageBuilder;
import io.windrow.core.timeline.Indexer;
import io.windrow.core.timeline.KeptChange;
import io.windrow.execution.known.Known;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.formats.task.Workers;
import io.windrow.offline.spill.Scratch;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The versions of one table's rows, each in the envelope of {@link Known} and in the order of
 * arrival. Repeats are gone. Without known_at, so are all that do not stand in the end.
 */
public final class TableVersions {
  /** A row's number is its table's rank, and then its place in the table. */
  private static final int PLACE_BITS = 44;

  private static final long NEVER = KeptChange.NEVER;

  private final Table table;
  private final RowIdentity identity;
  private final int flags;
  private final long firstNumber;
  private final @Nullable Indexer clock;
  private long count;

  /**
   * Of two rows of one millisecond, that of the table with the lower {@code rank} is known first.
   */
  TableVersions(Table table, int rank, @Nullable Indexer clock) {
    this.table = table;
    this.clock = clock;
    identity = new RowIdentity(table);
    flags = table.hasKnownAt() ? 0 : Known.ALWAYS;
    firstNumber = (long) rank << PLACE_BITS;
  }

  /** Takes a version with its place among all that its table was given. */
  @FunctionalInterface
  public interface Visitor {
    void accept(long place, boolean stands, byte[] data, int at);
  }

  /** Gives the versions of an offline table, outside any plan. */
  public static void forEach(
      Table table, TableReader tables, Workers workers, Scratch scratch, Visitor visitor) {
    new TableVersions(table, 0, null)
        .read(
            BatchPlan.TableScan.of(table),
            tables,
            false,
            workers,
            scratch,
            page ->
                page.forEach(
                    (data, envelope) -> {
                      int at = Known.rowIn(data, envelope);
                      visitor.accept(Known.number(data, at), !Known.ends(data, at), data, at);
                    }));
  }

  /** If the reader's rows are {@code resolved}, they have no history, and no primary key twice. */
  void read(
      BatchPlan.TableScan scan,
      TableReader tables,
      boolean resolved,
      Workers workers,
      Scratch scratch,
      Consumer<Page> pages) {
    if (resolved || !table.hasPrimaryKey()) {
      arrivals(scan, tables, resolved, scratch, pages);
      return;
    }
    Exchange exchange = new Exchange(scratch);
    IntArrayList sizes = new IntArrayList();
    try (Workers.Sequence<Buckets> routed = workers.sequence(exchange::add)) {
      arrivals(
          scan,
          tables,
          false,
          scratch,
          page -> {
            int batch = sizes.size();
            sizes.add(page.rowCount());
            routed.submit(() -> route(page, batch));
          });
      routed.finish();
    }
    Stitcher results = new Stitcher(scratch, sizes.size());
    Farm farm = new Farm(workers, Helpers.NONE);
    new Partitions(workers, scratch, Replay.Skew.RESOLVE)
        .addTasks(exchange, -1, new Succession(identity), results, farm);
    farm.run();
    results.drain(sizes, pages);
  }

  private Buckets route(Page page, int batch) {
    ByteSink records = new ByteSink(2 * page.data().length);
    KeyWriter key = new KeyWriter();
    int[] envelopes = page.starts();
    int[] starts = new int[envelopes.length + 1];
    int[] partitionOf = new int[envelopes.length];
    for (int row = 0; row < envelopes.length; row++) {
      key.clear();
      identity.writeKey(page.data(), Known.rowIn(page.data(), envelopes[row]), key);
      Records.begin(records, 0, Records.number(batch, row), Exchange.OWN, key.bytes());
      records.putRow(page.data(), envelopes[row]);
      partitionOf[row] = Exchange.partitionOf(key.bytes());
      starts[row + 1] = records.size();
    }
    return Buckets.sort(records.data(), starts, partitionOf, envelopes.length, Exchange.PARTITIONS);
  }

  /**
   * Every row and deleted key as it came. A row ends where a deletion names it, or a truncation.
   */
  private void arrivals(
      BatchPlan.TableScan scan,
      TableReader tables,
      boolean resolved,
      Scratch scratch,
      Consumer<Page> pages) {
    tables.read(
        scan,
        scratch,
        page -> {
          ByteSink out = new ByteSink(page.data().length + Known.LEAST_BYTES * page.rowCount());
          page.forEach((data, at) -> wrap(out, data, at, NEVER));
          pages.accept(new Page(out.data(), page.rowCount()));
        });
    if (table.keepsHistory() && !resolved) {
      Kept kept = new Kept(new PageBuilder(pages));
      tables.history(table, kept);
      kept.release(NEVER);
      kept.out.flush();
    }
  }

  private void wrap(ByteSink out, byte[] data, int at, long until) {
    long since =
        flags == 0 ? identity.known(data, at) : clock == null ? Known.LAST : clock.time(data, at);
    Known.wrap(
        out,
        flags,
        Math.min(since, Known.LAST),
        firstNumber + count++,
        until,
        firstNumber,
        data,
        at);
  }

  /** It holds each row back until it has seen whether the next entry deletes it. */
  private final class Kept implements Consumer<KeptChange> {
    final PageBuilder out;
    private final ByteSink envelope = new ByteSink(256);

    /** Their moments, by the stamp before which they remove all rows. */
    private final NavigableMap<Long, Long> truncations = new TreeMap<>();

    private @Nullable KeptChange held;

    Kept(PageBuilder out) {
      this.out = out;
    }

    @Override
    public void accept(KeptChange change) {
      if (change.stamp() < 0) {
        truncations.put(-change.stamp(), change.deletedAt());
      } else if (change.hasRow()) {
        release(NEVER);
        held = change;
      } else if (held != null && held.stamp() == change.stamp()) {
        release(change.deletedAt());
      }
    }

    void release(long deletedAt) {
      KeptChange change = held;
      held = null;
      if (change == null) {
        return;
      }
      envelope.clear();
      Map.Entry<Long, Long> truncation = truncations.higherEntry(change.stamp());
      long until = Math.min(deletedAt, truncation == null ? NEVER : truncation.getValue());
      if (change.deletesKey()) {
        Known.wrap(
            envelope,
            Known.DELETION,
            change.deletedAt(),
            firstNumber + count++,
            NEVER,
            0,
            change.row(),
            0);
      } else if (until == NEVER || table.hasKnownAt() || table.hasPrimaryKey()) {
        wrap(envelope, change.row(), 0, until);
      } else {
        return;
      }
      out.accept(envelope.data(), 0);
    }
  }
}
