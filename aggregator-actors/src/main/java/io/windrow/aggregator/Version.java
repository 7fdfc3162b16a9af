package io.windrow.aggregator;

import io.windrow.core.timeline.ChangeFeed;
import io.windrow.execution.frame.FramePlace;
import io.windrow.execution.request.StoredRows;
import java.util.ArrayList;
import java.util.List;

/**
 * A key's rows at one moment.
 *
 * @param seen the last change that they show
 * @param firsts each input's first row that has not expired
 */
record Version(ChangeFeed.Change seen, List<FramePlace> firsts) {
  /** Where the rows may differ from those of this version by now. */
  Stale staleAt(Version now, Window window) {
    List<Stale.Range> ranges = new ArrayList<>();
    List<StoredRows> inputs = window.fragment.rows();
    for (int input = 0; input < inputs.size(); input++) {
      FramePlace old = firsts.get(input);
      FramePlace current = now.firsts.get(input);
      if (!old.equals(current)) {
        ranges.add(new Stale.Range(old.min(current), old.max(current)));
      }
    }
    for (ChangeFeed.Change change = seen.next(); change != null; change = change.next()) {

      for (int input = 0; input < inputs.size(); input++) {
        if (inputs.get(input).indexId() == change.indexId()) {
          ranges.add(
              new Stale.Range(
                  FramePlace.of(change.first(), input),
                  FramePlace.of(change.last(), input).next()));
        }
      }
    }
    return new Stale(ranges);
  }
}
