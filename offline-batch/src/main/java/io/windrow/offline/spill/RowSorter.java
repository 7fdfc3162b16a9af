package io.windrow.offline.spill;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.Page;
import io.windrow.core.row.PageBuilder;
import io.windrow.core.row.RowLayout;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Sorts any number of rows by the unsigned bytes of their ranks. The sort is stable. */
public final class RowSorter {
  /** A merge holds one block of each run, so few and large runs keep it small. */
  private static final int RUN_BYTES = 16 << 20;

  private static final int BLOCK_BYTES = 32 << 10;

  private final Scratch scratch;
  private final long wanted;
  private final List<List<Scratch.Blob>> runs = new ArrayList<>();
  private final ByteSink records = new ByteSink(256);
  private final IntArrayList starts = new IntArrayList();

  /** Only the first {@code wanted} rows of the order are kept. */
  public RowSorter(Scratch scratch, long wanted) {
    this.scratch = scratch;
    this.wanted = wanted;
  }

  /** A record is the length of the rank, the rank, and the row. */
  public void add(byte[] rank, byte[] data, int at) {
    starts.add(records.size());
    records.putInt(rank.length);
    records.put(rank);
    records.putRow(data, at);
    if (records.size() >= Math.min(RUN_BYTES, scratch.budget().total() / 8)) {
      endRun();
    }
  }

  private static int rowAt(byte[] data, int record) {
    return record + Integer.BYTES + Bytes.getInt(data, record);
  }

  private static int end(byte[] data, int record) {
    int row = rowAt(data, record);
    return row + RowLayout.size(data, row);
  }

  private static int compare(byte[] a, int first, byte[] b, int second) {
    return Arrays.compareUnsigned(
        a, first + Integer.BYTES, rowAt(a, first), b, second + Integer.BYTES, rowAt(b, second));
  }

  private void endRun() {
    byte[] data = records.data();
    IntArrays.mergeSort(starts.elements(), 0, starts.size(), (a, b) -> compare(data, a, data, b));
    List<Scratch.Blob> run = new ArrayList<>();
    ByteSink block = new ByteSink(256);
    int kept = (int) Math.min(starts.size(), wanted);
    for (int i = 0; i < kept; i++) {
      int record = starts.getInt(i);
      block.put(data, record, end(data, record) - record);
      if (block.size() >= BLOCK_BYTES || i == kept - 1) {
        run.add(scratch.put(block.toArray()));
        block.clear();
      }
    }
    runs.add(run);
    records.clear();
    starts.clear();
  }

  /** Gives the rows in order. */
  public void finish(Consumer<Page> pages) {
    finish(false, pages);
  }

  /** The same, with only the first row of each rank. */
  public void finishDistinct(Consumer<Page> pages) {
    finish(true, pages);
  }

  private void finish(boolean distinct, Consumer<Page> pages) {
    byte[] lastBlock = null;
    int last = 0;
    endRun();
    PriorityQueue<Head> heads =
        new PriorityQueue<>(
            (a, b) -> {
              int order = compare(a.block, a.at, b.block, b.at);
              return order != 0 ? order : Integer.compare(a.run, b.run);
            });
    IntStream.range(0, runs.size())
        .mapToObj(run -> new Head(run, runs.get(run).iterator()))
        .filter(Head::advance)
        .forEach(heads::add);
    PageBuilder out = new PageBuilder(pages);
    for (long given = 0; given < wanted && !heads.isEmpty(); given++) {
      Head head = heads.remove();
      if (!distinct || lastBlock == null || compare(lastBlock, last, head.block, head.at) != 0) {
        out.accept(head.block, rowAt(head.block, head.at));
      }
      lastBlock = head.block;
      last = head.at;
      if (head.advance()) {
        heads.add(head);
      }
    }
    out.flush();
  }

  /** The next record of a run. */
  private static final class Head {
    final int run;
    final Iterator<Scratch.Blob> blocks;
    byte[] block = {};
    int at;

    Head(int run, Iterator<Scratch.Blob> blocks) {
      this.run = run;
      this.blocks = blocks;
    }

    boolean advance() {
      at = block.length == 0 ? 0 : end(block, at);
      if (at == block.length && blocks.hasNext()) {
        block = blocks.next().take();
        at = 0;
      }
      return at < block.length;
    }
  }
}
