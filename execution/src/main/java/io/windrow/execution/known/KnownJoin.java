package io.windrow.execution.known;

import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.order.RowList;
import io.windrow.execution.order.Rows;
import java.util.function.IntUnaryOperator;

/** Matches rows with the candidates that they knew. */
public final class KnownJoin {
  /** Among so few, a search just passes over the others. */
  private static final int FEW_CANDIDATES = 16;

  private static final int ASKERS_AT_ONCE = 1 << 16;

  /** Matches one row. */
  @FunctionalInterface
  public interface Match {
    void run(int row, RowCursor candidates);
  }

  private KnownJoin() {}

  /** Calls {@code match} for each of some rows, in any order. Its cursor can only go backwards. */
  public static void forEach(Rows rows, int from, int to, RowList candidates, Match match) {
    Seen cursor = new Seen(candidates);
    if (candidates.size() <= FEW_CANDIDATES) {
      for (int row = from; row < to; row++) {
        long time = Known.since(rows.data(row), rows.offset(row));
        long number = Known.number(rows.data(row), rows.offset(row));
        cursor.previous = place -> previous(candidates, place, time, number);
        match.run(row, cursor);
      }
      return;
    }
    Askers askers = new Askers();
    for (int row = from; row < to; askers.clear()) {
      for (; row < to && askers.size() < Math.max(ASKERS_AT_ONCE, candidates.size()); row++) {
        askers.add(rows, row, candidates.size());
      }
      Sweep sweep = new Sweep(candidates, 0, askers);
      SeenCounts counts = new SeenCounts(sweep);
      cursor.previous = counts::previous;
      for (int asker : sweep.byMoment) {
        counts.moveTo(asker);
        match.run(askers.rows.getInt(asker), cursor);
      }
    }
  }

  private static int previous(RowList candidates, int before, long time, long number) {
    int place = before - 1;
    while (place >= 0
        && (!Known.hasBegun(candidates.data(place), candidates.offset(place), time, number)
            || Known.hasEnded(candidates.data(place), candidates.offset(place), time, number))) {
      place--;
    }
    return place;
  }

  private static final class Seen implements RowCursor {
    private final RowList rows;
    private IntUnaryOperator previous = place -> place - 1;
    private int row;

    Seen(RowList rows) {
      this.rows = rows;
    }

    /** A matcher seeks by time alone. */
    @Override
    public boolean seekAtOrBefore(long time, long arrival) {
      row = rows.countUpTo(time, rows.size());
      return previous();
    }

    @Override
    public boolean previous() {
      row = previous.applyAsInt(row);
      return row >= 0;
    }

    @Override
    public boolean seekAtOrAfter(long time, long arrival) {
      throw new UnsupportedOperationException();
    }

    @Override
    public boolean next() {
      throw new UnsupportedOperationException();
    }

    @Override
    public long time() {
      return rows.time(row);
    }

    @Override
    public long arrival() {
      return rows.arrival(row);
    }

    @Override
    public byte[] data() {
      return rows.data(row);
    }

    @Override
    public int offset() {
      return rows.offset(row);
    }
  }
}
