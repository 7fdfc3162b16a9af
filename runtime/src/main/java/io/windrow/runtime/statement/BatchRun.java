package io.windrow.runtime.statement;

import com.google.common.math.LongMath;
import com.google.common.primitives.Longs;
import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.syntax.Query;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Page;
import io.windrow.core.row.PageBuilder;
import io.windrow.core.row.RowLayout;
import io.windrow.core.type.Column;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.formats.task.Progress;
import io.windrow.offline.input.Inputs;
import io.windrow.offline.input.UnitCheck;
import io.windrow.offline.replay.Helpers;
import io.windrow.offline.replay.Replay;
import io.windrow.offline.replay.TableReader;
import io.windrow.offline.spill.RowSorter;
import io.windrow.offline.spill.Scratch;
import io.windrow.runtime.memory.WorkingRoom;
import io.windrow.sharding.routing.Scans;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** Runs a batch plan over the online or the offline tables. */
final class BatchRun {
  /**
   * A scan for LIMIT reads at least this many rows, so that a small table always gives its first
   * ones.
   */
  private static final long LEAST_SCANNED_ROWS = 10_000;

  private final Services services;
  private final BatchPlan plan;
  private final Helpers helpers;
  private final boolean offline;
  private final Inputs inputs;

  /** Offline, other nodes help, by compiling the call's text for themselves. */
  BatchRun(Services services, Query query, Call call, boolean offline) {
    this.services = services;
    this.offline = offline;
    inputs = call.inputs();
    plan = plan(services, query, call, offline);
    call.warn(offline ? plan.allWarnings() : plan.warnings());
    helpers =
        offline
            ? services.backfills().helpers(call.text(), call.environment(), plan)
            : Helpers.NONE;
  }

  static BatchPlan plan(Services services, Query query, Call call, boolean offline) {
    return services
        .compiler()
        .batch(
            query,
            call.environment(),
            offline ? SqlCompiler.Tables.OFFLINE : SqlCompiler.Tables.ONLINE);
  }

  /** The table whose rows the result has one for one, if there is one. */
  Optional<Table> rowsOf() {
    return RowOrigin.of(plan);
  }

  List<Column> columns() {
    return plan.columns();
  }

  /**
   * Gives the rows to {@code use}. Online, that starts over if a table is loaded anew meanwhile.
   */
  <T> T into(
      Supplier<WorkingRoom> rooms, Progress progress, Function<Consumer<Consumer<Page>>, T> use) {
    Function<Function<WorkingRoom, TableReader>, T> from =
        tables -> use.apply(pages -> replay(tables, rooms, progress, pages));
    return offline
        ? from.apply(
            room ->
                (scan, space, rows) ->
                    services.offline().read(scan.table(), progress, room.reading(rows)))
        : services
            .store()
            .scans()
            .consistently(
                asOf ->
                    from.apply(
                        room -> (scan, space, rows) -> readOnline(scan, asOf, space, room, rows)));
  }

  private void replay(
      Function<WorkingRoom, TableReader> tables,
      Supplier<WorkingRoom> rooms,
      Progress progress,
      Consumer<Page> pages) {
    try (Scratch scratch = services.scratch().get();
        WorkingRoom room = rooms.get()) {
      TableReader stored = tables.apply(room);
      Replay.run(
          plan,
          TableReader.of(
              (scan, space, rows) -> {
                Consumer<Page> checked = UnitCheck.of(plan, scan.table(), progress, rows);
                if (inputs.has(scan.table())) {
                  inputs.read(scan.table(), null, progress, room.reading(checked));
                } else {
                  stored.read(scan, space, checked);
                }
              },
              services.history(room)),
          services.workers(),
          scratch,
          Replay.Skew.RESOLVE,
          helpers,
          page -> {
            progress.wrote(page.rowCount());
            pages.accept(page);
          });
    }
  }

  /**
   * Shards give their rows in any order, so they are sorted by arrival unless the order cannot
   * matter. That also finds the rows that several indexes hold.
   */
  private void readOnline(
      BatchPlan.TableScan scan,
      long asOf,
      Scratch scratch,
      WorkingRoom room,
      Consumer<Page> pages) {
    Scans scans = services.store().scans();
    boolean mayRepeat = scan.parts().size() > 1;
    if (!scan.ordered() && !mayRepeat) {
      PageBuilder rows = new PageBuilder(room.reading(pages));
      scans.scan(scan, asOf, (time, arrival, data, at) -> rows.accept(data, at), () -> false);
      rows.flush();
      return;
    }
    RowSorter sorter =
        new RowSorter(scratch, LongMath.saturatedMultiply(scan.wanted(), scan.parts().size()));
    AtomicLong count = new AtomicLong();
    scans.scan(
        scan,
        asOf,
        (time, arrival, data, at) -> {
          room.read(RowLayout.size(data, at));
          sorter.add(Longs.toByteArray(arrival), data, at);
          count.incrementAndGet();
        },
        () -> count.get() / scan.parts().size() >= Math.max(scan.wanted(), LEAST_SCANNED_ROWS));
    sorter.finishDistinct(pages);
  }
}
