package io.windrow.execution.frame;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Condition;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.order.RowList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Computes the frames of one row from the rows before it. The inputs are merged and read backwards
 * once, as far as the frames reach; then one pass over each frame feeds all its aggregates.
 */
public final class FrameScan {
  /** A thread keeps its list between requests, unless a long frame made it large. */
  private static final ThreadLocal<RowList> SPARE = ThreadLocal.withInitial(RowList::new);

  private static final int MOST_SPARE_ROWS = 1 << 14;

  private final List<FrameInput> inputs;
  private final @Nullable RowCursor[] cursors;
  private final Tuple tuple = new Tuple(2);
  private final RowList newestFirst = SPARE.get();
  private boolean sought;

  private FrameScan(List<FrameInput> inputs, @Nullable RowCursor[] cursors) {
    this.inputs = inputs;
    this.cursors = cursors.clone();
  }

  /**
   * The row of results.
   *
   * @param inputs in the order in which tied rows come
   * @param cursors for each input, its rows of the key, or null when it has none
   */
  public static byte[] results(
      Frames frames,
      List<FrameInput> inputs,
      @Nullable RowCursor[] cursors,
      Probe current,
      LongFrames longFrames) {
    FrameScan scan = new FrameScan(inputs, cursors);
    try {
      return scan.results(frames, current, longFrames);
    } finally {
      if (scan.newestFirst.size() > MOST_SPARE_ROWS) {
        SPARE.remove();
      }
      scan.newestFirst.clear();
    }
  }

  private byte[] results(Frames frames, Probe current, LongFrames longFrames) {
    tuple.set(Feeder.CURRENT, current.data(), current.offset());
    RowWriter out = new RowWriter(frames.results());
    for (int i = 0; i < frames.size(); i++) {
      if (current.time() == RowCursor.NULL_TIME) {
        Aggregator aggregator = frames.aggregators().get(i);
        aggregator.write(aggregator.newGrowing(), current.time(), out);
      } else if (!scan(frames, i, current, longFrames.mostScanned(i), out)
          && !longFrames.write(i, current, out)) {
        scan(frames, i, current, Integer.MAX_VALUE, out);
      }
    }
    return out.finish();
  }

  /** Writes a frame's results, unless that means passing {@code most} rows. */
  private boolean scan(Frames frames, int number, Probe current, int most, RowWriter out) {
    if (most == 0) {
      return false;
    }
    if (!sought) {
      seek(frames, current);
      sought = true;
    }
    Frame frame = frames.frames().get(number);
    long newest = frame.newestTime(current.time());
    long oldest = frame.oldestTime(current.time());
    int first = 0;
    while (first < most && reaches(first, oldest) && newestFirst.time(first) > newest) {
      first++;
    }
    int rows = 0;
    for (long depth = frame.depth();
        first + rows < most && rows < depth && reaches(first + rows, oldest); ) {
      rows++;
    }
    if (first + rows == most) {
      return false;
    }
    int from = (int) (first + frame.skipped(rows));
    int to = (int) (from + frame.held(rows));
    Aggregator aggregator = frames.aggregators().get(number);
    Accumulator[] accumulators = aggregator.newGrowing();
    feed(number, from, to, accumulators);
    if (frame.withCurrentRow()) {
      tuple.set(Feeder.ROW, current.data(), current.offset());
      aggregator.add().feed(tuple, accumulators);
    }
    aggregator.write(accumulators, current.time(), out);
    return true;
  }

  private void seek(Frames frames, Probe current) {
    FramePlace end = FramePlace.FIRST;
    for (Frame frame : frames.frames()) {
      end = end.max(frame.end(current, inputs));
    }
    for (int input = 0; input < cursors.length; input++) {
      RowCursor cursor = cursors[input];
      if (cursor != null && !cursor.seekAtOrBefore(end.time(), end.lastArrivalBefore(input))) {
        cursors[input] = null;
      }
    }
  }

  private void feed(int frameNumber, int from, int to, Accumulator[] accumulators) {
    Feeder[] feeders = new Feeder[inputs.size()];
    Arrays.setAll(feeders, input -> inputs.get(input).feeders().get(frameNumber));
    for (int row = to - 1; row >= from; row--) {
      newestFirst.load(row, tuple, Feeder.ROW);
      feeders[newestFirst.tag(row)].feed(tuple, accumulators);
    }
  }

  /**
   * Whether there is a row this far back that is not older than {@code oldest}. It reads on as
   * needed.
   */
  private boolean reaches(int row, long oldest) {
    return row < newestFirst.size() ? newestFirst.time(row) >= oldest : readOne(oldest);
  }

  private boolean readOne(long oldest) {
    while (true) {
      RowCursor newest = null;
      int input = -1;
      long time = oldest;
      for (int i = 0; i < cursors.length; i++) {
        RowCursor cursor = cursors[i];
        if (cursor != null && cursor.time() >= time) {
          newest = cursor;
          input = i;
          time = cursor.time();
        }
      }
      if (newest == null) {
        return false;
      }
      boolean counts = passes(inputs.get(input).filter(), newest);
      if (counts) {
        newestFirst.add(newest.data(), newest.offset(), time, 0, input);
      }
      if (!newest.previous()) {
        cursors[input] = null;
      }
      if (counts) {
        return true;
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // most inputs have no filter
  private boolean passes(Condition filter, RowCursor cursor) {
    if (filter == Condition.ALWAYS) {
      return true;
    }
    tuple.set(Feeder.ROW, cursor.data(), cursor.offset());
    return filter.test(tuple);
  }
}
