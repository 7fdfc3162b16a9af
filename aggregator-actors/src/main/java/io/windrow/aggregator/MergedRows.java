package io.windrow.aggregator;

import static java.util.Objects.requireNonNull;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.timeline.ChangeFeed;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Condition;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.FrameInput;
import io.windrow.execution.frame.FramePlace;
import io.windrow.execution.request.WindowFragment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the rows that a window's inputs have for a key as one sequence, in either direction. */
final class MergedRows implements AutoCloseable {
  /** The last change that these rows are sure to show. */
  private final ChangeFeed.@Nullable Change seen;

  private final @Nullable RowCursor[] opened;
  private final @Nullable RowCursor[] live;
  private final Condition[] filters;
  private final Feeder[] feeders;
  private final Tuple tuple = new Tuple(2);
  private boolean forward;
  private int input = -1;
  private long time;
  private long arrival;

  /** {@code changes} is null for rows from which nothing is derived that outlives the read. */
  MergedRows(Window window, KeyHistory history, @Nullable ChangeFeed changes) {
    List<FrameInput> inputs = window.fragment.inputs();
    filters = new Condition[inputs.size()];
    feeders = new Feeder[inputs.size()];
    Arrays.setAll(filters, i -> inputs.get(i).filter());
    Arrays.setAll(feeders, i -> inputs.get(i).feeders().get(window.number));
    live = new RowCursor[inputs.size()];
    seen = changes == null ? null : changes.last();
    opened = window.fragment.open(history);
  }

  /** Which version of the key's rows this is. It moves the cursors. */
  Version version() {
    List<FramePlace> firsts = new ArrayList<>(opened.length);
    for (RowCursor cursor : opened) {
      boolean any = cursor != null && cursor.seekAtOrAfter(Long.MIN_VALUE, Long.MIN_VALUE);
      firsts.add(
          cursor != null && any
              ? new FramePlace(cursor.time(), firsts.size(), cursor.arrival())
              : FramePlace.LAST);
    }
    return new Version(requireNonNull(seen), firsts);
  }

  void forwardFrom(FramePlace start) {
    seek(start, true);
  }

  void backFrom(FramePlace end) {
    seek(end, false);
  }

  private void seek(FramePlace position, boolean forwards) {
    forward = forwards;
    input = -1;
    for (int i = 0; i < opened.length; i++) {
      RowCursor cursor = opened[i];
      boolean found =
          cursor != null
              && (forward
                  ? cursor.seekAtOrAfter(position.time(), position.firstArrivalFrom(i))
                  : cursor.seekAtOrBefore(position.time(), position.lastArrivalBefore(i)));
      live[i] = found ? cursor : null;
    }
  }

  /** Moves to the next row in the direction of the last seek, unless that is beyond the bound. */
  boolean advance(FramePlace bound) {
    while (true) {
      RowCursor cursor = input < 0 ? null : live[input];
      if (cursor != null && !(forward ? cursor.next() : cursor.previous())) {
        live[input] = null;
      }
      cursor = nearest();
      if (cursor == null || bound.isAfter(time, input, arrival) != forward) {
        input = -1;
        return false;
      }
      tuple.set(Feeder.ROW, cursor.data(), cursor.offset());
      if (filters[input].test(tuple)) {
        return true;
      }
    }
  }

  private @Nullable RowCursor nearest() {
    RowCursor nearest = null;
    for (int i = 0; i < live.length; i++) {
      RowCursor cursor = live[i];
      if (cursor != null && (nearest == null || (cursor.time() < time) == forward)) {
        nearest = cursor;
        input = i;
        time = cursor.time();
        arrival = cursor.arrival();
      }
    }
    return nearest;
  }

  FramePlace position() {
    return new FramePlace(time, input, arrival);
  }

  /** It has the row in slot {@link Feeder#ROW}. */
  Tuple tuple() {
    return tuple;
  }

  /** Adds the row to growing accumulators. */
  void feed(Accumulator[] accumulators) {
    feeders[input].feed(tuple, accumulators);
  }

  @Override
  public void close() {
    WindowFragment.close(opened);
  }
}
