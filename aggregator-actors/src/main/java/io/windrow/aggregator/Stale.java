package io.windrow.aggregator;

import io.windrow.execution.frame.FramePlace;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The ranges of a key in which what was derived from its rows no longer holds. */
final class Stale {
  record Range(FramePlace start, FramePlace end) {}

  /** In order, and apart from each other. */
  private final List<Range> ranges = new ArrayList<>();

  /** Takes the list. */
  Stale(List<Range> unordered) {
    unordered.sort(Comparator.comparing(Range::start));
    for (Range range : unordered) {
      int last = ranges.size() - 1;
      if (last < 0 || range.start().isAfter(ranges.get(last).end())) {
        ranges.add(range);
      } else {
        ranges.set(
            last, new Range(ranges.get(last).start(), ranges.get(last).end().max(range.end())));
      }
    }
  }

  boolean touches(FramePlace start, FramePlace end) {
    int low = 0;
    int high = ranges.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (ranges.get(middle).end().isAfter(start)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low < ranges.size() && end.isAfter(ranges.get(low).start());
  }
}
