package io.windrow.execution.frame;

import io.windrow.core.error.Limits;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Condition;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.code.RowProjection;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.order.Ranking;
import io.windrow.execution.order.RowList;
import java.util.Arrays;

/**
 * The order among rows of one time, for a window with several ORDER BY items. Where it leaves a
 * tie, arrival decides. Such a window has one input.
 *
 * @param ranking over an entry
 * @param matterEarlier false if the results depend only on which rows of the current row's own time
 *     come before it
 */
public record Ties(Ranking ranking, boolean matterEarlier) {
  /** Takes entries that are in the order of time and arrival. */
  public RowList sorted(RowList entries) {
    byte[][] ranks = new byte[entries.size()][];
    boolean tied = false;
    for (int row = 1; row < ranks.length; row++) {
      if (entries.time(row) == entries.time(row - 1)) {
        ranks[row - 1] =
            ranks[row - 1] != null
                ? ranks[row - 1]
                : rank(entries.data(row - 1), entries.offset(row - 1));
        ranks[row] = rank(entries.data(row), entries.offset(row));
        tied = true;
      }
    }
    return !tied
        ? entries
        : entries.sorted(
            (a, b) -> {
              int order =
                  entries.time(a) != entries.time(b)
                      ? Long.compare(entries.time(a), entries.time(b))
                      : Arrays.compareUnsigned(ranks[a], ranks[b]);
              return order != 0 ? order : Integer.compare(a, b);
            });
  }

  private byte[] rank(byte[] data, int at) {
    Tuple tuple = new Tuple(1);
    tuple.set(Feeder.ROW, data, at);
    return ranking.rank(tuple);
  }

  /** The results of a row, from entries in any order that hold all that its frames reach. */
  public byte[] results(Frames frames, RowList entries, Probe current) {
    RowList inOrder = sorted(entries.sorted());
    byte[] own = rank(current.data(), current.offset());
    RowList earlier = new RowList();
    for (int row = 0; row < inOrder.size(); row++) {
      int order =
          inOrder.time(row) != current.time()
              ? Long.compare(inOrder.time(row), current.time())
              : Arrays.compareUnsigned(rank(inOrder.data(row), inOrder.offset(row)), own);
      if (order < 0 || (order == 0 && inOrder.arrival(row) < current.arrival())) {
        // A cursor goes by arrival, so the new order becomes that, before any real one.
        earlier.add(
            inOrder.data(row),
            inOrder.offset(row),
            inOrder.time(row),
            (long) row - inOrder.size(),
            0);
      }
    }
    return FrameScan.results(
        frames,
        frames.inputsOfEntries(1, 0),
        new RowCursor[] {earlier.cursor()},
        current,
        LongFrames.NONE);
  }

  /** The entries that a row's frames can reach, with all rows of the oldest time among them. */
  public static RowList reached(
      Frames frames, RowCursor stored, Condition filter, RowProjection entry, long time) {
    RowList entries = new RowList();
    long[] counts = new long[frames.size()];
    Tuple tuple = new Tuple(1);
    for (boolean found = stored.seekAtOrBefore(time, Long.MAX_VALUE);
        found;
        found = stored.previous()) {
      boolean wanted = entries.size() > 0 && entries.time(entries.size() - 1) == stored.time();
      for (int i = 0; i < counts.length; i++) {
        Frame frame = frames.frames().get(i);
        wanted |= counts[i] < frame.depth() && stored.time() >= frame.oldestTime(time);
      }
      if (!wanted) {
        break;
      }
      tuple.set(0, stored.data(), stored.offset());
      if (filter.test(tuple)) {
        Limits.checkAggregate(entries.size());
        entries.add(entry.row(tuple), 0, stored.time(), stored.arrival(), 0);
        for (int i = 0; i < counts.length; i++) {
          // Rows of the current time may yet turn out to come after the current row.
          counts[i] +=
              stored.time() < time && stored.time() <= frames.frames().get(i).newestTime(time)
                  ? 1
                  : 0;
        }
      }
    }
    return entries;
  }
}
