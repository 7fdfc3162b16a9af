package io.windrow.execution.frame;

import static java.util.Objects.requireNonNull;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.order.Rows;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One frame of a {@link FrameSlider}. Its accumulators hold the history from {@code start} up to
 * {@code end}.
 */
final class Track {
  private static final Accumulator[] NONE = {};

  private final Frame frame;
  private final Aggregator aggregator;
  private final Tuple tuple;
  private final Accumulator[] accumulators;
  private final Feeder add;
  private final @Nullable Feeder evict;
  private final @Nullable Feeder undo;
  private final boolean currentRowStays;

  /** Whether the rows before a piece of a key can come as merged states. */
  private final boolean merges;

  private int start;
  private int end;
  private int tooOld;
  private int oldEnough;

  Track(Frame frame, Aggregator aggregator, Movement movement, boolean inputInFrames, Tuple tuple) {
    this.frame = frame;
    this.aggregator = aggregator;
    this.tuple = tuple;
    Movement.Slide slide = movement instanceof Movement.Slide sliding ? sliding : null;
    accumulators = slide == null ? aggregator.newGrowing() : aggregator.newSliding();
    add = slide == null ? aggregator.add() : slide.add();
    evict = slide == null ? null : slide.evict();
    undo = slide == null ? null : slide.undo();
    currentRowStays = Movement.currentRowStays(frame, inputInFrames);
    merges =
        movement instanceof Movement.Grow
            && frame.ahead() == null
            && Arrays.stream(accumulators).allMatch(Mergeable.class::isInstance);
  }

  void restart() {
    Aggregator.reset(accumulators);
    start = 0;
    end = 0;
    tooOld = 0;
    oldEnough = 0;
  }

  /**
   * After a restart: skips to a row in the middle of a key. A frame that slides reads its earlier
   * rows at the first write.
   */
  void resume(Rows history, int before, long time, List<Accumulator[]> gains) {
    if (time == RowCursor.NULL_TIME) {
      return;
    }
    Ahead ahead = frame.ahead();
    if (ahead != null) {
      tooOld = history.countUpTo(ahead.oldestTime(time) - 1, history.size());
      oldEnough = history.countUpTo(ahead.newestTime(time), history.size());
      return;
    }
    tooOld = history.countUpTo(frame.oldestTime(time) - 1, before);
    oldEnough = history.countUpTo(frame.newestTime(time), before);
    if (merges) {
      for (Accumulator[] gain : gains) {
        for (int i = 0; i < gain.length; i++) {
          ((Mergeable) accumulators[i]).merge(gain[i]);
        }
      }
      start = tooOld;
      end = Math.max(start, endOfFrame(history, before, time));
    }
  }

  /** Where in the history the earlier rows of a row's frame end. */
  int endOfFrame(Rows history, int before, long time) {
    return endAmong(
        history.countUpTo(RowCursor.NULL_TIME, before),
        history.countUpTo(frame.newestTime(time), before));
  }

  /** The same when the rows from {@code first} up to {@code last} have the right times. */
  private int endAmong(int first, int last) {
    return (int) (last - frame.skipped(Math.max(0, last - first)));
  }

  /**
   * The state over a part of the history, or over all of it up to {@code to} if that is the first
   * part.
   */
  Accumulator[] gain(Rows history, int from, int to, boolean first) {
    if (!merges) {
      return NONE;
    }
    Accumulator[] gain = aggregator.newGrowing();
    for (int row = Math.max(first ? 0 : from, history.countUpTo(RowCursor.NULL_TIME, to));
        row < to;
        row++) {
      history.load(row, tuple, Feeder.ROW);
      add.feed(tuple, gain);
    }
    return gain;
  }

  /**
   * Writes the results of the current row, which comes after {@code before} rows of the history.
   */
  void write(Rows history, int before, long time, RowWriter out) {
    if (time == RowCursor.NULL_TIME) {
      aggregator.write(accumulators, time, out); // such rows come first, so nothing was added yet
      return;
    }
    Ahead ahead = frame.ahead();
    if (ahead != null) {
      moveAhead(ahead, history, before, time);
      aggregator.write(accumulators, time, out);
      return;
    }
    advance(history, before, time);
    int to = endAmong(tooOld, oldEnough);
    int from = (int) (to - frame.held(oldEnough - tooOld));
    move(history, from, currentRowStays ? to + 1 : to);
    boolean visits = frame.withCurrentRow() && !currentRowStays;
    if (visits) {
      feedCurrent(add);
    }
    aggregator.write(accumulators, time, out);
    if (visits && undo != null) {
      feedCurrent(undo);
    }
  }

  private void advance(Rows history, int before, long time) {
    long oldest = frame.oldestTime(time);
    while (tooOld < before && history.time(tooOld) < oldest) {
      tooOld++;
    }
    long newest = frame.newestTime(time);
    oldEnough = newest == time ? before : Math.max(oldEnough, tooOld);
    while (oldEnough < before && history.time(oldEnough) <= newest) {
      oldEnough++;
    }
  }

  private void moveAhead(Ahead ahead, Rows history, int row, long time) {
    long oldest = ahead.oldestTime(time);
    while (tooOld < history.size() && history.time(tooOld) < oldest) {
      tooOld++;
    }
    long newest = ahead.newestTime(time);
    oldEnough = Math.max(oldEnough, tooOld);
    while (oldEnough < history.size() && history.time(oldEnough) <= newest) {
      oldEnough++;
    }
    move(history, ahead.start(row, tooOld, oldEnough), ahead.end(row, tooOld, oldEnough));
  }

  private void move(Rows history, int from, int to) {
    if (aggregator.correlated() || from >= end) {
      if (start < end || aggregator.correlated()) {
        Aggregator.reset(accumulators);
      }
      start = from;
      end = from;
    }
    for (; start < from; start++) {
      history.load(start, tuple, Feeder.ROW);
      requireNonNull(evict).feed(tuple, accumulators);
    }
    for (; end < to; end++) {
      history.load(end, tuple, Feeder.ROW);
      add.feed(tuple, accumulators);
    }
  }

  private void feedCurrent(Feeder feeder) {
    tuple.set(Feeder.ROW, tuple.data[Feeder.CURRENT], tuple.offsets[Feeder.CURRENT]);
    feeder.feed(tuple, accumulators);
  }
}
