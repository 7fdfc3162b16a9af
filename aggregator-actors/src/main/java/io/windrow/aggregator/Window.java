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

  FramePlace start(Probe current) {
    return frame.start(current.time());
  }

  FramePlace end(Probe current) {
    return frame.end(current, fragment.inputs());
  }
}
