package io.windrow.compiler.frame;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.bound.Frame;
import io.windrow.compiler.code.Feeder;
import io.windrow.compiler.code.Tuple;
import io.windrow.compiler.order.RowList;
import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.RowCursor;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Computes the frames of every row of a key, moving each frame along once. Reusable, for one
 * thread.
 */
public final class FrameSlider {
  /** The tag of a row that gets results. Rows with other tags are only ever in frames. */
  public static final int CURRENT = 0;

  /** Takes the results of a row. It must finish the writer's row. */
  @FunctionalInterface
  public interface Sink {
    void accept(long arrival, RowWriter results);
  }

  private final boolean inputInFrames;
  private final Track[] tracks;
  private final RowWriter out;
  private final Tuple tuple = new Tuple(2);
  private final RowList others = new RowList();

  public FrameSlider(Frames frames, List<Movement> movements, boolean inputInFrames) {
    this.inputInFrames = inputInFrames;
    tracks = new Track[frames.size()];
    Arrays.setAll(
        tracks,
        i -> new Track(frames.frames().get(i), frames.aggregators().get(i), movements.get(i)));
    out = new RowWriter(frames.results());
  }

  /** Slides over the entries of one key, which are in their order. */
  public void slide(RowList rows, Sink sink) {
    RowList history = inputInFrames ? rows : withoutCurrent(rows);
    for (Track track : tracks) {
      track.restart();
    }
    int before = 0;
    for (int row = 0; row < rows.size(); row++) {
      boolean isCurrent = rows.tag(row) == CURRENT;
      if (isCurrent) {
        rows.load(row, tuple, Feeder.CURRENT);
        for (Track track : tracks) {
          track.write(history, before, rows.time(row));
        }
        sink.accept(rows.arrival(row), out);
      }
      before += inputInFrames || !isCurrent ? 1 : 0;
    }
  }

  private RowList withoutCurrent(RowList rows) {
    others.clear();
    for (int row = 0; row < rows.size(); row++) {
      if (rows.tag(row) != CURRENT) {
        others.add(rows, row);
      }
    }
    return others;
  }

  /**
   * One frame. Its accumulators hold the rows of the history from {@code start} up to {@code end}.
   */
  private final class Track {
    private final Frame frame;
    private final Aggregator aggregator;
    private final Accumulator[] accumulators;
    private final Feeder add;
    private final @Nullable Feeder evict;
    private final @Nullable Feeder undo;
    private final boolean currentRowStays;
    private int start;
    private int end;
    private int tooOld;
    private int oldEnough;

    Track(Frame frame, Aggregator aggregator, Movement movement) {
      this.frame = frame;
      this.aggregator = aggregator;
      Movement.Slide slide = movement instanceof Movement.Slide sliding ? sliding : null;
      accumulators = slide == null ? aggregator.newGrowing() : aggregator.newSliding();
      add = slide == null ? aggregator.add() : slide.add();
      evict = slide == null ? null : slide.evict();
      undo = slide == null ? null : slide.undo();
      currentRowStays = Movement.currentRowStays(frame, inputInFrames);
    }

    void restart() {
      Aggregator.reset(accumulators);
      start = 0;
      end = 0;
      tooOld = 0;
      oldEnough = 0;
    }

    /**
     * Writes the results of the current row, which comes after {@code before} rows of the history.
     */
    void write(RowList history, int before, long time) {
      if (time == RowCursor.NULL_TIME) {
        aggregator.write(accumulators, out); // such rows come first, so nothing was added yet
        return;
      }
      advance(history, before, time);
      int to = (int) Math.max(0, oldEnough - frame.skip());
      int from = (int) Math.max(tooOld, to - frame.limit());
      move(history, from, currentRowStays ? to + 1 : Math.max(from, to));
      boolean visits = frame.withCurrentRow() && !currentRowStays;
      if (visits) {
        feedCurrent(add);
      }
      aggregator.write(accumulators, out);
      if (visits && undo != null) {
        feedCurrent(undo);
      }
    }

    private void advance(RowList history, int before, long time) {
      long oldest = frame.oldestTime(time);
      while (tooOld < before && history.time(tooOld) < oldest) {
        tooOld++;
      }
      if (frame.minAge() == 0) {
        oldEnough = before;
        return;
      }
      long newest = frame.newestTime(time);
      while (oldEnough < before && history.time(oldEnough) <= newest) {
        oldEnough++;
      }
    }

    private void move(RowList history, int from, int to) {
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
}
