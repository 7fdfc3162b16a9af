package io.windrow.offline.input;

import io.windrow.core.catalog.Table;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.WholeColumn;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.formats.option.EpochUnit;
import io.windrow.formats.task.Progress;
import java.util.function.Consumer;

/**
 * Warns if integers that a query takes for milliseconds look like something else. It looks at one
 * value of each page.
 */
public final class UnitCheck {
  private UnitCheck() {}

  public static Consumer<Page> of(
      BatchPlan plan, Table table, Progress progress, Consumer<Page> pages) {
    Consumer<Page> checked = pages;
    for (String name : plan.inMillis().get(table.id())) {
      WholeColumn column = table.wholeColumn(name);
      Consumer<Page> check =
          page -> {
            byte[] data = page.data();
            int at = 0;
            while (at < data.length && column.isNull(data, at)) {
              at += RowLayout.size(data, at);
            }
            if (at < data.length) {
              check(column.get(data, at), name, table, progress);
            }
          };
      checked = check.andThen(checked);
    }
    return checked;
  }

  private static void check(long number, String column, Table table, Progress progress) {
    EpochUnit likely = EpochUnit.likely(number);
    if (likely != null && likely != EpochUnit.MS) {
      progress.warn(
          "unit of " + column + " in " + table.name(),
          "the query takes column "
              + column
              + " of "
              + table.name()
              + " for epoch milliseconds, and it has "
              + number
              + ", which looks like "
              + likely.meaning()
              + "; read it as a timestamp with the option timestamp_unit='"
              + column
              + ":"
              + likely.word()
              + "', or convert it in the query");
      progress.checkWarnings();
    }
  }
}
