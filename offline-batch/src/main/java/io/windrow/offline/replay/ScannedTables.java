package io.windrow.offline.replay;

import com.google.common.collect.Iterables;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Page;
import io.windrow.core.timeline.Indexer;
import io.windrow.core.timeline.KeptChange;
import io.windrow.execution.known.Known;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.formats.task.Workers;
import io.windrow.offline.spill.Scratch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Reads the tables of one replay: as their versions, and in a timed plan with their moments. */
final class ScannedTables {
  private final BatchPlan plan;
  private final List<BatchPlan.TableScan> scans;
  private final TableReader tables;
  private final Workers workers;
  private final Scratch scratch;

  /**
   * A table that is scanned twice is read once, since both scans have to agree on its rows'
   * moments.
   */
  private final Map<Long, List<Scratch.Blob>> kept = new HashMap<>();

  private int inputs;

  ScannedTables(
      BatchPlan plan,
      List<BatchPlan.TableScan> scans,
      TableReader tables,
      Workers workers,
      Scratch scratch) {
    this.plan = plan;
    this.scans = scans;
    this.tables = tables;
    this.workers = workers;
    this.scratch = scratch;
  }

  void read(BatchPlan.TableScan scan, Consumer<Page> pages) {
    Table table = scan.table();
    BatchPlan.Knowledge knowledge = plan.knowledge();
    if (!knowledge.timed() && (knowledge.resolved() || !table.hasVersions())) {
      tables.read(scan, scratch, pages);
      return;
    }
    Consumer<Page> out = knowledge.timed() ? asInput(0, pages) : page -> pages.accept(bare(page));
    if (scans.stream().filter(other -> other.table().id() == table.id()).count() == 1) {
      versions(scan, out);
      return;
    }
    if (!kept.containsKey(table.id())) {
      List<Scratch.Blob> blobs = new ArrayList<>();
      versions(BatchPlan.TableScan.of(table), page -> blobs.add(scratch.put(page.data())));
      kept.put(table.id(), blobs);
    }
    kept.get(table.id()).forEach(blob -> out.accept(Page.ofRows(blob.read().clone())));
  }

  private void versions(BatchPlan.TableScan scan, Consumer<Page> pages) {
    Table table = scan.table();
    Supplier<Indexer> clock =
        plan.knowledge().timed() ? plan.knowledge().clocks().get(table.id()) : null;
    // On a tie, other tables come before the request table, as their rows do in a window.
    int rank =
        table.id() == scans.get(0).table().id()
            ? plan.tables().size()
            : Iterables.indexOf(plan.tables(), other -> other.id() == table.id());
    new TableVersions(table, rank, clock == null ? null : clock.get())
        .read(scan, tables, plan.knowledge().resolved(), workers, scratch, pages);
  }

  private static Page bare(Page envelopes) {
    ByteSink rows = new ByteSink(envelopes.data().length);
    envelopes.forEach((data, envelope) -> rows.putRow(data, Known.rowIn(data, envelope)));
    return new Page(rows.toArray(), envelopes.rowCount());
  }

  /** Passes on the rows that a sort has placed. */
  Consumer<Page> sorted(Consumer<Page> pages) {
    return plan.knowledge().timed() ? asInput(Known.PLACED, pages) : pages;
  }

  /** Passes on rows that come from no one row of a table, and so have no moment. */
  Consumer<Page> computed(Consumer<Page> pages) {
    if (!plan.knowledge().timed()) {
      return pages;
    }
    Consumer<Page> marked = asInput(0, pages);
    return page -> {
      ByteSink out = new ByteSink(page.data().length + Known.LEAST_BYTES * page.rowCount());
      page.forEach(
          (data, at) ->
              Known.wrap(out, Known.ALWAYS, Known.LAST, 0, KeptChange.NEVER, 0, data, at));
      marked.accept(new Page(out.data(), page.rowCount()));
    };
  }

  private Consumer<Page> asInput(int flags, Consumer<Page> pages) {
    int input = inputs++;
    return page -> pages.accept(Known.mark(page, input, flags));
  }
}
