package io.windrow.offline.replay;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.execution.code.RowProjection;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.known.Known;
import io.windrow.execution.order.Ranking;
import io.windrow.execution.plan.Flow;
import io.windrow.offline.spill.Scratch;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Some consecutive tuples of a flow: for each slot that is filled, its rows and where each starts.
 */
final class Batch {
  private final byte[][] data;
  private final int[][] offsets;
  private final IntArrayList filled = new IntArrayList();
  private int size;

  /** Whether the rows of slot 0 lie in the envelopes of {@link Known}. */
  private boolean timed;

  private Batch(int slotCount, int size) {
    data = new byte[slotCount][];
    offsets = new int[slotCount][];
    this.size = size;
  }

  static Batch of(int slotCount, Page page, boolean timed) {
    Batch batch = new Batch(slotCount, page.rowCount());
    batch.timed = timed;
    batch.put(0, page.data());
    return batch;
  }

  int size() {
    return size;
  }

  /** Fills a slot with one row per tuple, back to back. */
  void put(int slot, byte[] rows) {
    int[] starts = new Page(rows, size).starts();
    if (timed && slot == 0) {
      Arrays.setAll(starts, row -> Known.rowIn(rows, starts[row]));
    }
    put(slot, rows, starts);
  }

  void put(int slot, byte[] rows, int[] starts) {
    data[slot] = rows;
    offsets[slot] = starts;
    filled.add(slot);
  }

  /** A tuple for {@link #load}. */
  Tuple newTuple() {
    Tuple tuple = new Tuple(data.length);
    System.arraycopy(data, 0, tuple.data, 0, data.length);
    return tuple;
  }

  void load(int row, Tuple tuple) {
    for (int i = 0; i < filled.size(); i++) {
      int slot = filled.getInt(i);
      tuple.offsets[slot] = offsets[slot][row];
    }
  }

  /** Keeps these tuples, in this order; one may be named several times. */
  void select(int[] rows) {
    filled.forEach(
        (int slot) -> {
          int[] starts = offsets[slot];
          offsets[slot] = Arrays.stream(rows).map(row -> starts[row]).toArray();
        });
    size = rows.length;
  }

  void apply(List<Flow.Local> steps) {
    for (Flow.Local step : steps) {
      if (step instanceof Flow.Compute compute) {
        put(compute.slot(), project(compute.row()).data());
      } else {
        Tuple tuple = newTuple();
        select(
            IntStream.range(0, size)
                .filter(
                    row -> {
                      load(row, tuple);
                      return ((Flow.Filter) step).condition().test(tuple);
                    })
                .toArray());
      }
    }
  }

  boolean isTimed() {
    return timed;
  }

  /** Drops the rows that are replaced or deleted in the end. */
  Batch standing() {
    if (timed) {
      select(
          IntStream.range(0, size).filter(row -> !Known.ends(data[0], offsets[0][row])).toArray());
    }
    return this;
  }

  Page project(RowProjection projection) {
    return project(projection, false);
  }

  /** The rows for another flow to start from. They keep their moments. */
  Page passOn(RowProjection projection) {
    return project(projection, timed);
  }

  private Page project(RowProjection projection, boolean wraps) {
    Tuple tuple = newTuple();
    RowWriter writer = new RowWriter(projection.layout());
    ByteSink out = new ByteSink(Math.multiplyExact(size, projection.layout().fixedEnd()));
    for (int row = 0; row < size; row++) {
      load(row, tuple);
      projection.values().write(tuple, writer);
      int envelope = wraps ? Known.open(out, data[0], tuple.offsets[0]) : -1;
      writer.finish(out);
      if (wraps) {
        Known.close(out, envelope);
      }
    }
    return new Page(out.size() == out.data().length ? out.data() : out.toArray(), size);
  }

  List<byte[]> ranks(Ranking ranking) {
    Tuple tuple = newTuple();
    List<byte[]> ranks = new ArrayList<>(size);
    for (int row = 0; row < size; row++) {
      load(row, tuple);
      ranks.add(ranking.rank(tuple));
    }
    return ranks;
  }

  /** Puts the batch aside until the results of its stage are ready. */
  Supplier<Batch> store(Scratch scratch) {
    int slotCount = data.length;
    int count = size;
    boolean wasTimed = timed;
    Map<Integer, Scratch.Blob> blobs = new LinkedHashMap<>();
    filled.forEach((int slot) -> blobs.put(slot, scratch.put(packed(slot))));
    return () -> {
      Batch batch = new Batch(slotCount, count);
      batch.timed = wasTimed;
      blobs.forEach((slot, blob) -> batch.put(slot, blob.take()));
      return batch;
    };
  }

  private byte[] packed(int slot) {
    byte[] rows = data[slot];
    int[] starts =
        timed && slot == 0
            ? Arrays.stream(offsets[0]).map(at -> Known.envelopeOf(rows, at)).toArray()
            : offsets[slot];
    int next = 0;
    for (int start : starts) {
      next = start == next ? next + RowLayout.size(rows, start) : -1;
    }
    if (next == rows.length) {
      return rows;
    }
    ByteSink out = new ByteSink(rows.length);
    for (int start : starts) {
      out.putRow(rows, start);
    }
    return out.toArray();
  }
}
