package io.windrow.execution.frame;

import io.windrow.core.row.RowLayout;
import java.util.List;

/** The frames of windows that share their rows, key and order. Their results make one row. */
public record Frames(List<Frame> frames, List<Aggregator> aggregators, RowLayout results) {
  public int size() {
    return frames.size();
  }
}
