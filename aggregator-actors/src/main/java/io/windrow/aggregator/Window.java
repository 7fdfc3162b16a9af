package io.windrow.aggregator;

import io.windrow.core.aggregate.Mergeable;
import io.windrow.execution.frame.Aggregator;
import io.windrow.execution.frame.Frame;
import io.windrow.execution.frame.FramePlace;
import io.windrow.execution.frame.Probe;
import io.windrow.execution.request.WindowFragment;
import java.util.Arrays;

/** One frame of a deployment's fragment, the same for every key. */
final class Window {
  final WindowFragment fragment;
  final int number;
  final Frame frame;
  final Aggregator aggregator;

  Window(WindowFragment fragment, int number) {
    this.fragment = fragment;
    this.number = number;
    frame = fragment.frames().frames().get(number);
    aggregator = fragment.frames().aggregators().get(number);
  }

  /** Whether a state of some rows holds for every request. */
  boolean isReusable() {
    return !aggregator.correlated()
        && Arrays.stream(aggregator.newGrowing()).allMatch(Mergeable.class::isInstance);
  }

  /** No row of the frame is before this. */
  FramePlace start(Probe current) {
    return FramePlace.before(frame.oldestTime(current.time()));
  }

  /** All earlier rows of the frame are before this. */
  FramePlace end(Probe current) {
    long newest = frame.newestTime(current.time());
    int last = fragment.inputs().size() - 1;
    return newest == current.time() && fragment.inputs().get(last).isOwn()
        ? new FramePlace(newest, last, current.arrival())
        : FramePlace.after(newest);
  }
}
