package io.windrow.offline.replay;

import io.windrow.compiler.code.Feeder;
import io.windrow.compiler.code.Tuple;
import io.windrow.compiler.frame.Aggregator;
import io.windrow.compiler.frame.FrameSlider;
import io.windrow.compiler.join.Matcher;
import io.windrow.compiler.order.RowList;
import io.windrow.compiler.plan.BatchPlan;
import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.RowCursor;
import java.util.function.Consumer;

/** What each kind of keyed step does with the rows of one key. Each action is for one thread. */
final class KeyWork {
  private KeyWork() {}

  static Consumer<RowList> of(BatchPlan.Step step, Stitcher.Writer out) {
    if (step instanceof BatchPlan.WindowStep window) {
      FrameSlider slider =
          new FrameSlider(window.frames(), window.movements(), window.origin().inputInFrames());
      return run -> slider.slide(run, out::add);
    }
    return join(((BatchPlan.JoinStep) step).matcher(), out);
  }

  private static Consumer<RowList> join(Matcher matcher, Stitcher.Writer out) {
    Matcher overRanked = matcher.overRanked();
    RowList candidates = new RowList();
    Tuple tuple = new Tuple(2);
    return run -> {
      candidates.clear();
      for (int row = 0; row < run.size(); row++) {
        if (run.tag(row) != Exchange.OWN) {
          candidates.add(run, row);
        }
      }
      RowCursor cursor = matcher.ranked(candidates).cursor();
      for (int row = 0; row < run.size(); row++) {
        if (run.tag(row) == Exchange.OWN) {
          long number = run.arrival(row);
          run.load(row, tuple, Matcher.PROBE);
          overRanked.match(cursor, tuple, (data, at) -> out.add(number, data, at));
        }
      }
    };
  }

  /** A group's row takes the place of its first row. */
  static Consumer<RowList> of(BatchPlan.Grouping grouping, Stitcher.Writer out) {
    Aggregator aggregator = grouping.aggregator();
    Accumulator[] accumulators = aggregator.newGrowing();
    RowLayout entries = grouping.input().keyed().row().layout();
    RowWriter writer = new RowWriter(grouping.layout());
    Tuple tuple = new Tuple(1);
    return run -> {
      Aggregator.reset(accumulators);
      for (int row = 0; row < run.size(); row++) {
        run.load(row, tuple, Feeder.ROW);
        aggregator.add().feed(tuple, accumulators);
      }
      for (int key = 0; key < grouping.keyCount(); key++) {
        writer.copy(entries, run.data(0), run.offset(0), key);
      }
      aggregator.write(accumulators, writer);
      out.add(run.arrival(0), writer);
    };
  }
}
