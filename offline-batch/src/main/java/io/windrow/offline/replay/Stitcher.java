package io.windrow.offline.replay;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.Page;
import io.windrow.core.row.PageBuilder;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.formats.task.Workers;
import io.windrow.offline.spill.Pile;
import io.windrow.offline.spill.Scratch;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Collects the results of a keyed step from all partitions, and puts them back in the input's
 * order.
 */
final class Stitcher {
  /** A result is the place of its row in the batch, then the result's own row. */
  private static final int ROW_AT = Integer.BYTES;

  private static final int MOST_WAITING_BYTES = 4 << 20;

  private static final int ROWS_BETWEEN_CHECKS = 64;

  private final Pile[] batches;

  Stitcher(Scratch scratch, int batchCount) {
    batches = new Pile[batchCount];
    Arrays.setAll(batches, batch -> new Pile(scratch));
  }

  /** Runs a task, and takes its results. */
  void collect(Consumer<Results> task) {
    Writer out = new Writer();
    task.accept(out);
    out.flush();
  }

  /** It hands results over in runs, so that tasks seldom meet. */
  private final class Writer implements Results {
    private final ByteSink results = new ByteSink(256);
    private final IntArrayList starts = IntArrayList.of(0);
    private final IntArrayList batchOf = new IntArrayList();

    @Override
    public void add(long number, RowWriter row) {
      results.putInt(Records.rowOf(number));
      row.finish(results);
      added(number);
    }

    @Override
    public void add(long number, byte[] data, int at) {
      results.putInt(Records.rowOf(number));
      results.putRow(data, at);
      added(number);
    }

    private void added(long number) {
      starts.add(results.size());
      batchOf.add(Records.batchOf(number));
      if (starts.size() % ROWS_BETWEEN_CHECKS == 0) {
        Workers.checkCancelled();
      }
      if (results.size() >= MOST_WAITING_BYTES) {
        flush();
      }
    }

    void flush() {
      Buckets sorted =
          Buckets.sort(
              results.data(),
              starts.elements(),
              batchOf.elements(),
              batchOf.size(),
              batches.length);
      sorted.appendTo(batch -> batches[batch]);
      results.clear();
      starts.size(1);
      batchOf.clear();
    }
  }

  /**
   * A batch's results in the order of their rows; those of one row keep the order they were added
   * in.
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Stitched(byte[] data, int[] offsets, int[] rows) {}

  /** Gives the results of batches of these sizes, in the order of their rows. */
  void drain(IntList sizes, Consumer<Page> pages) {
    PageBuilder out = new PageBuilder(pages);
    for (int batch = 0; batch < sizes.size(); batch++) {
      Stitched rows = take(batch, sizes.getInt(batch), null);
      Arrays.stream(rows.offsets()).forEach(at -> out.accept(rows.data(), at));
    }
    out.flush();
  }

  /** With a {@code filler}, that row stands in for each of the batch's rows that has no result. */
  Stitched take(int batch, int rowCount, byte @Nullable [] filler) {
    ByteSink all =
        new ByteSink(
            Math.toIntExact(batches[batch].bytes() + (filler == null ? 0 : filler.length)));
    batches[batch].drain(all::put);
    int end = all.size();
    if (filler != null) {
      all.put(filler);
    }
    byte[] data = all.data();
    int[] next = new int[rowCount];
    for (int at = 0; at < end; at += ROW_AT + RowLayout.size(data, at + ROW_AT)) {
      next[Bytes.getInt(data, at)]++;
    }
    int count = 0;
    for (int row = 0; row < rowCount; row++) {
      int results = filler == null ? next[row] : Math.max(1, next[row]);
      next[row] = count;
      count += results;
    }
    int[] offsets = new int[count];
    int[] rows = new int[count];
    if (filler != null) {
      for (int row = 0; row < rowCount; row++) {
        offsets[next[row]] = end;
        rows[next[row]] = row;
      }
    }
    for (int at = 0; at < end; at += ROW_AT + RowLayout.size(data, at + ROW_AT)) {
      int row = Bytes.getInt(data, at);
      offsets[next[row]] = at + ROW_AT;
      rows[next[row]++] = row;
    }
    return new Stitched(data, offsets, rows);
  }
}
