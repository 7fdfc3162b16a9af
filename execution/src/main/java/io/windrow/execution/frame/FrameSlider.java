package io.windrow.execution.frame;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.row.RowWriter;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.order.Rows;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Computes the frames of a run of a key's rows, moving each frame along once. Reusable, for one
 * thread.
 *
 * <p>{@code history} has the rows that frames can hold, in their order. {@code rows} is the same
 * list if the input is in its own frames, and otherwise the input's rows alone.
 */
public final class FrameSlider {
  /** The tag of a row that gets results. Rows with other tags are only ever in frames. */
  public static final int CURRENT = 0;

  /** Takes the results of a row. It must finish the writer's row. */
  @FunctionalInterface
  public interface Sink {
    void accept(long arrival, RowWriter results);
  }

  /**
   * What the frames that only grow gain over a run of rows. Other frames have no accumulators here.
   */
  public record Summary(List<Accumulator[]> gains) {}

  private final boolean inputInFrames;
  private final Track[] tracks;
  private final RowWriter out;
  private final Tuple tuple = new Tuple(2);

  public FrameSlider(Frames frames, List<Movement> movements, boolean inputInFrames) {
    this.inputInFrames = inputInFrames;
    tracks = new Track[frames.size()];
    Arrays.setAll(
        tracks,
        i ->
            new Track(
                frames.frames().get(i),
                frames.aggregators().get(i),
                movements.get(i),
                inputInFrames,
                tuple));
    out = new RowWriter(frames.results());
  }

  /**
   * Slides from row {@code from} up to {@code to}. {@code earlier} summarizes all rows before
   * those, in order. A row that it {@code skips} gets no results.
   */
  public void slide(
      Rows rows,
      Rows history,
      int from,
      int to,
      List<Summary> earlier,
      IntPredicate skips,
      Sink sink) {
    int before = from == 0 ? 0 : before(rows, history, from);
    for (int i = 0; i < tracks.length; i++) {
      tracks[i].restart();
      if (from > 0) {
        int track = i;
        tracks[i].resume(
            history,
            before,
            rows.time(from),
            earlier.stream().map(summary -> summary.gains().get(track)).toList());
      }
    }
    for (int row = from; row < to; row++) {
      if (rows.tag(row) == CURRENT && !skips.test(row)) {
        long time = rows.time(row);
        before = inputInFrames ? row : before;
        while (!inputInFrames && before < history.size() && history.time(before) <= time) {
          before++;
        }
        rows.load(row, tuple, Feeder.CURRENT);
        for (Track track : tracks) {
          track.write(history, before, time, out);
        }
        sink.accept(rows.arrival(row), out);
      }
    }
  }

  /** What happens between the frames of two rows, without computing any results. */
  public Summary summarize(Rows rows, Rows history, int from, int to) {
    return new Summary(
        Arrays.stream(tracks)
            .map(
                track ->
                    track.gain(
                        history,
                        track.endOfFrame(history, before(rows, history, from), rows.time(from)),
                        track.endOfFrame(history, before(rows, history, to), rows.time(to)),
                        from == 0))
            .toList());
  }

  /** How many rows of the history come before a row. */
  private int before(Rows rows, Rows history, int row) {
    return inputInFrames ? row : history.countUpTo(rows.time(row), history.size());
  }
}
