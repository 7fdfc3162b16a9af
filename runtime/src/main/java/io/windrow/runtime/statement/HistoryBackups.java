package io.windrow.runtime.statement;

import static java.util.Objects.requireNonNull;

import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.KeptChange;
import io.windrow.core.type.ScalarType;
import io.windrow.execution.order.RowList;
import io.windrow.formats.store.AtomicFile;
import io.windrow.formats.task.Progress;
import io.windrow.offline.table.ChangeFiles;
import it.unimi.dsi.fastutil.longs.LongArrayFIFOQueue;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/**
 * The files of a backup for a table with keep_history. Its history names online rows by their
 * arrivals, so those are saved with the rows, and are restored as they were.
 */
final class HistoryBackups {
  private static final RowLayout STAMPED =
      new RowLayout(List.of(ScalarType.BIGINT, ScalarType.STRING));

  private final Services services;

  HistoryBackups(Services services) {
    this.services = services;
  }

  /** A row with its arrival, as one row that can be sorted. */
  static byte[] stamped(long arrival, byte[] data, int at) {
    RowWriter out = new RowWriter(STAMPED);
    out.writeLong(arrival);
    out.writeBytes(data, at, RowLayout.size(data, at));
    return out.finish();
  }

  /** Takes rows that are {@link #stamped}. */
  void writeRows(Path file, Consumer<Consumer<Page>> rows, Progress progress) {
    write(
        file,
        progress,
        changes ->
            rows.accept(
                page ->
                    page.forEach(
                        (data, at) ->
                            changes.accept(
                                KeptChange.written(
                                    Bytes.getLong(data, at + STAMPED.place(0)),
                                    data,
                                    STAMPED.start(data, at, 1))))));
  }

  void writeHistory(Path file, Table table, long cut, Progress progress) {
    write(file, progress, changes -> services.historian().read(table, cut, changes));
  }

  private static void write(
      Path target, Progress progress, Consumer<Consumer<KeptChange>> changes) {
    try (AtomicFile file = new AtomicFile(requireNonNull(target.getParent()))) {
      ChangeFiles.write(
          file.out(), out -> changes.accept(out.andThen(change -> progress.wrote(1))));
      file.commit(target);
    } catch (IOException | UncheckedIOException e) {
      throw new WindrowException(ErrorCode.STORAGE, "cannot write " + target + ": " + e, e);
    }
  }

  void restoreHistory(Path file, Table table, Progress progress) {
    services.offline().history().add(table.id(), changes -> read(file, progress, changes));
  }

  void restoreRows(Path file, Table table, Progress progress) {
    LongArrayFIFOQueue arrivals = new LongArrayFIFOQueue();
    Loading.store(
        table,
        pages ->
            read(
                file,
                progress,
                change -> {
                  arrivals.enqueue(change.stamp());
                  pages.accept(new Page(change.row(), 1));
                }),
        page -> {
          RowList rows = new RowList();
          page.forEach((data, at) -> rows.add(data, at, 0, arrivals.dequeueLong(), 0));
          return services
              .ingest()
              .write(table, page, () -> services.store().writes().restore(table, rows));
        },
        progress);
  }

  private static void read(Path file, Progress progress, Consumer<KeptChange> changes) {
    try {
      ChangeFiles.read(file, changes.andThen(change -> progress.read(1)));
    } catch (IOException e) {
      throw new WindrowException(ErrorCode.INVALID_DATA, "cannot read " + file + ": " + e, e);
    }
  }
}
