package io.windrow.offline.replay;

import io.windrow.execution.order.RowList;
import io.windrow.execution.order.Rows;
import io.windrow.formats.task.Workers;
import io.windrow.offline.spill.Pile;
import io.windrow.offline.spill.Scratch;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A key with too many rows for one thread or for memory, in order and in pages that may have
 * spilled.
 */
final class HeavyKey {
  private final List<PagedRows.Sheet> rows = new ArrayList<>();
  private final List<PagedRows.Sheet> others = new ArrayList<>();

  /** Sorts the pieces side by side. Each lies wholly before the next. */
  HeavyKey(List<Pile> pieces, KeyWork work, Scratch scratch, Workers workers) {
    try (Workers.Sequence<List<List<PagedRows.Sheet>>> sorted =
        workers.sequence(
            sheets -> {
              rows.addAll(sheets.get(0));
              others.addAll(sheets.get(1));
            })) {
      pieces.forEach(piece -> sorted.submit(() -> sort(piece, work, scratch)));
      sorted.finish();
    }
  }

  private static List<List<PagedRows.Sheet>> sort(Pile piece, KeyWork work, Scratch scratch) {
    boolean separates = work.separates();
    UnaryOperator<RowList> ties = work.tieOrder();
    PagedRows.Writer own = new PagedRows.Writer(scratch);
    PagedRows.Writer rest = new PagedRows.Writer(scratch);
    KeyRuns.forEach(
        piece::drain,
        byArrival -> {
          RowList run = ties == null ? byArrival : ties.apply(byArrival);
          for (int row = 0; row < run.size(); row++) {
            (separates && run.tag(row) != Exchange.OWN ? rest : own).add(run, row);
          }
        });
    return List.of(own.finish(), rest.finish());
  }

  /** For one thread: all its rows, or just the flow's own if they were separated. */
  Rows rows() {
    return new PagedRows(rows);
  }

  /** For one thread: the rows that were separated from the flow's own. */
  Rows others() {
    return new PagedRows(others);
  }
}
