package io.windrow.execution.request;

import io.windrow.core.catalog.RowVersions;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.plan.RequestPlan;
import org.jspecify.annotations.Nullable;

/** An index as a fragment reads it: every row in the layout that the plan was compiled for. */
public final class StoredRows {
  private final long tableId;
  private final long indexId;
  private final RowLayout layout;

  public StoredRows(RequestPlan.Read read) {
    tableId = read.table().id();
    indexId = read.index().id();
    layout = read.table().layout();
  }

  public long indexId() {
    return indexId;
  }

  @Nullable RowCursor open(KeyHistory history) {
    int version = history.table(tableId).schemaVersion();
    RowCursor cursor = history.open(indexId);
    // Rows of several versions can exist only once a column was added.
    return cursor == null || version == 1 ? cursor : new OneVersion(cursor, history);
  }

  private final class OneVersion implements RowCursor {
    private final RowCursor rows;
    private final RowVersions versions;
    private byte @Nullable [] converted;

    OneVersion(RowCursor rows, KeyHistory history) {
      this.rows = rows;
      versions = new RowVersions(layout, () -> history.table(tableId));
    }

    private boolean moved(boolean found) {
      converted = null;
      return found;
    }

    private boolean fits() {
      return RowLayout.schemaVersion(rows.data(), rows.offset()) == layout.version();
    }

    @Override
    public boolean seekAtOrBefore(long time, long arrival) {
      return moved(rows.seekAtOrBefore(time, arrival));
    }

    @Override
    public boolean seekAtOrAfter(long time, long arrival) {
      return moved(rows.seekAtOrAfter(time, arrival));
    }

    @Override
    public boolean previous() {
      return moved(rows.previous());
    }

    @Override
    public boolean next() {
      return moved(rows.next());
    }

    @Override
    public long time() {
      return rows.time();
    }

    @Override
    public long arrival() {
      return rows.arrival();
    }

    @Override
    public byte[] data() {
      if (fits()) {
        return rows.data();
      }
      if (converted == null) {
        converted = versions.convert(rows.data(), rows.offset());
      }
      return converted;
    }

    @Override
    public int offset() {
      return fits() ? rows.offset() : 0;
    }

    @Override
    public void close() {
      rows.close();
    }
  }
}
