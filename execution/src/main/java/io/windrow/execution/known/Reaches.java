package io.windrow.execution.known;

import io.windrow.execution.frame.Frame;
import io.windrow.execution.order.Rows;

/**
 * For each asker, the places of a {@link Sweep} between which the seen rows are those of its frame.
 */
final class Reaches {
  final int[] from;
  final int[] to;

  Reaches(Frame frame, Sweep sweep, Askers askers, Rows rows) {
    from = new int[askers.size()];
    to = new int[askers.size()];
    Rows history = sweep.history;
    int tooOld = sweep.start;
    int oldEnough = sweep.start;
    for (int asker = 0; asker < from.length; asker++) {
      long time = rows.time(askers.rows.getInt(asker));
      int end = askers.ends.getInt(asker);
      while (tooOld < end && history.time(tooOld) < frame.oldestTime(time)) {
        tooOld++;
      }
      oldEnough = frame.newestTime(time) == time ? end : Math.max(oldEnough, tooOld);
      while (oldEnough < end && history.time(oldEnough) <= frame.newestTime(time)) {
        oldEnough++;
      }
      from[asker] = tooOld - sweep.start;
      to[asker] = oldEnough - sweep.start;
    }
    if (!frame.holdsAll()) {
      count(frame, sweep);
    }
  }

  private void count(Frame frame, Sweep sweep) {
    SeenCounts counts = new SeenCounts(sweep);
    for (int asker : sweep.byMoment) {
      counts.moveTo(asker);
      int upTo = counts.before(to[asker]);
      int seen = upTo - counts.before(from[asker]);
      int last = (int) (upTo - frame.skipped(seen));
      int held = (int) frame.held(seen);
      if (held == 0) {
        to[asker] = from[asker];
      } else {
        from[asker] = counts.placeOf(last - held);
        to[asker] = counts.placeOf(last - 1) + 1;
      }
    }
  }
}
