package io.windrow.execution.frame;

import io.windrow.core.row.RowLayout;
import io.windrow.execution.code.Condition;
import io.windrow.execution.code.Feeder;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The frames of windows that share their rows, key and order. Their results make one row. */
public record Frames(
    List<Frame> frames, List<Aggregator> aggregators, RowLayout results, @Nullable Ties ties) {
  /** The inputs of a scan over entries, of which the one with this number is the row's own. */
  public List<FrameInput> inputsOfEntries(int count, int own) {
    List<Feeder> feeders = aggregators.stream().map(Aggregator::add).toList();
    return IntStream.range(0, count)
        .mapToObj(i -> new FrameInput(Condition.ALWAYS, feeders, i == own))
        .toList();
  }

  public int size() {
    return frames.size();
  }
}
