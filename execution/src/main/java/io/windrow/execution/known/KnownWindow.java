package io.windrow.execution.known;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.Frame;
import io.windrow.execution.frame.FrameSlider;
import io.windrow.execution.frame.Frames;
import io.windrow.execution.order.Rows;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Computes the frames of those rows of a key that a late or a replaced row lies within reach of.
 * All others are left to a {@link FrameSlider}, whose arguments it takes. Reusable, for one thread.
 */
public final class KnownWindow {
  /**
   * Askers are taken together until they span this many rows, or as many as the first one reaches.
   */
  private static final int LEAST_STRETCH = 4_096;

  /** The results of so many wait in memory. */
  private static final int MOST_ASKERS = 1 << 18;

  private final List<Frame> frames;
  private final List<KnownFrame> code;
  private final boolean inputInFrames;
  private final Tuple tuple = new Tuple(2);
  private final List<List<Computed>> parts;
  private final RowWriter out;
  private final Askers askers = new Askers();
  private final BitSet done = new BitSet();

  /** One part of a frame, with its results for the askers. */
  private static final class Computed {
    final Holder holder;
    final RowWriter writer;
    final ByteSink results = new ByteSink(256);
    final IntArrayList starts = new IntArrayList();
    int next;

    Computed(KnownFrame.Part part, Tuple tuple) {
      holder = Holder.of(part, tuple);
      writer = new RowWriter(part.layout());
    }
  }

  public KnownWindow(Frames frames, List<KnownFrame> code, boolean inputInFrames) {
    this.frames = frames.frames();
    this.code = code;
    this.inputInFrames = inputInFrames;
    parts =
        code.stream()
            .map(frame -> frame.parts().stream().map(part -> new Computed(part, tuple)).toList())
            .toList();
    out = new RowWriter(frames.results());
  }

  /** Gives the results of some of the rows, and says which those were until its next call. */
  public IntPredicate compute(Rows rows, Rows history, int from, int to, FrameSlider.Sink sink) {
    done.clear();
    long latest = Long.MIN_VALUE;
    long latestNumber = Long.MIN_VALUE;
    int lastEnding = -1;
    int passed = 0;
    long stretch = 0;
    for (int row = from; row < to; row++) {
      long time = rows.time(row);
      if (rows.tag(row) != FrameSlider.CURRENT || time == RowCursor.NULL_TIME) {
        continue;
      }
      for (;
          inputInFrames ? passed < row : passed < history.size() && history.time(passed) <= time;
          passed++) {
        byte[] data = history.data(passed);
        int at = history.offset(passed);
        if (!Known.hasBegun(data, at, latest, latestNumber)) {
          latest = Known.since(data, at);
          latestNumber = Known.number(data, at);
        }
        lastEnding = Known.ends(data, at) ? passed : lastEnding;
      }
      byte[] data = rows.data(row);
      int at = rows.offset(row);
      if (Known.compare(latest, latestNumber, Known.since(data, at), Known.number(data, at)) > 0
          || (lastEnding >= 0 && reaches(time, history.time(lastEnding), passed - lastEnding))) {
        if (askers.size() > 0
            && (passed - askers.ends.getInt(0) > stretch || askers.size() == MOST_ASKERS)) {
          answer(rows, history, sink);
        }
        askers.add(rows, row, passed);
        stretch =
            askers.size() > 1
                ? stretch
                : Math.max(
                    LEAST_STRETCH, passed <= LEAST_STRETCH ? 0 : passed - start(rows, history));
        done.set(row - from);
      }
    }
    if (askers.size() > 0) {
      answer(rows, history, sink);
    }
    return row -> done.get(row - from);
  }

  /** Whether a frame can reach an earlier row that is so many rows back. */
  private boolean reaches(long time, long earlier, int rowsBack) {
    for (Frame frame : frames) {
      if (earlier >= frame.oldestTime(time)
          && (frame.newestTime(time) != time || rowsBack <= frame.depth())) {
        return true;
      }
    }
    return false;
  }

  /** No frame of an asker holds a row before this one. */
  private int start(Rows rows, Rows history) {
    long time = rows.time(askers.rows.getInt(0));
    int end = askers.ends.getInt(0);
    int earliest = askers.earliest();
    int latest = askers.latest();
    int start = end;
    for (Frame frame : frames) {
      int tooOld = history.countUpTo(frame.oldestTime(time) - 1, end);
      int row =
          frame.depth() == Frame.UNBOUNDED
              ? tooOld
              : history.countUpTo(frame.newestTime(time), end);
      for (long seenByAll = 0; row > tooOld && seenByAll < frame.depth(); ) {
        byte[] data = history.data(--row);
        int at = history.offset(row);
        seenByAll +=
            askers.hasBegun(data, at, earliest) && !askers.hasEnded(data, at, latest) ? 1 : 0;
      }
      start = Math.min(start, row);
    }
    return start;
  }

  private void answer(Rows rows, Rows history, FrameSlider.Sink sink) {
    Sweep sweep = new Sweep(history, start(rows, history), askers);
    for (int i = 0; i < frames.size(); i++) {
      Reaches reaches = new Reaches(frames.get(i), sweep, askers, rows);
      for (Computed part : parts.get(i)) {
        part.results.clear();
        part.starts.size(askers.size());
        Holder.Pass pass = part.holder.start(sweep, reaches);
        for (int asker : pass.order()) {
          int row = askers.rows.getInt(asker);
          rows.load(row, tuple, Feeder.CURRENT);
          pass.write(asker, frames.get(i).withCurrentRow(), rows.time(row), part.writer);
          part.starts.set(asker, part.results.size());
          part.writer.finish(part.results);
        }
      }
    }
    for (int asker = 0; asker < askers.size(); asker++) {
      for (int i = 0; i < frames.size(); i++) {
        copyResults(i, asker);
      }
      sink.accept(rows.arrival(askers.rows.getInt(asker)), out);
    }
    askers.clear();
  }

  private void copyResults(int frame, int asker) {
    for (Computed part : parts.get(frame)) {
      part.next = 0;
    }
    for (int number : code.get(frame).results()) {
      Computed part = parts.get(frame).get(number);
      out.copy(part.writer.layout(), part.results.data(), part.starts.getInt(asker), part.next++);
    }
  }
}
