package io.windrow.offline.replay;

import io.windrow.core.catalog.Table;
import io.windrow.core.row.Page;
import io.windrow.core.timeline.KeptChange;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.offline.spill.Scratch;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Where a replay's rows come from. */
@FunctionalInterface
public interface TableReader {
  /** Gives the table's rows in its layout and in the order of arrival, on the calling thread. */
  void read(BatchPlan.TableScan scan, Scratch scratch, Consumer<Page> pages);

  /**
   * Gives what a table with keep_history has kept of its online writes, which come after its rows.
   */
  default void history(Table table, Consumer<KeptChange> changes) {}

  /** These rows, with that history. */
  static TableReader of(TableReader rows, BiConsumer<Table, Consumer<KeptChange>> history) {
    return new TableReader() {
      @Override
      public void read(BatchPlan.TableScan scan, Scratch scratch, Consumer<Page> pages) {
        rows.read(scan, scratch, pages);
      }

      @Override
      public void history(Table table, Consumer<KeptChange> changes) {
        history.accept(table, changes);
      }
    };
  }
}
