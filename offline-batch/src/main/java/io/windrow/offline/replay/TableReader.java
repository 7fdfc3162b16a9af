package io.windrow.offline.replay;

import io.windrow.core.row.Page;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.offline.spill.Scratch;
import java.util.function.Consumer;

/** Where a replay's rows come from. */
@FunctionalInterface
public interface TableReader {
  /** Gives the table's rows in its layout and in the order of arrival, on the calling thread. */
  void read(BatchPlan.TableScan scan, Scratch scratch, Consumer<Page> pages);
}
