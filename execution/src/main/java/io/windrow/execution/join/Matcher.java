package io.windrow.execution.join;

import io.windrow.core.error.Limits;
import io.windrow.core.row.RowConsumer;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Condition;
import io.windrow.execution.code.TimeValue;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.order.Ranking;
import io.windrow.execution.order.RowList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A join's condition and order, over candidates that already have the right key.
 *
 * @param condition the rest of ON, over a candidate and the probe
 * @param notBefore a time that ON lets no match precede, computed from the probe
 * @param notAfter a time that ON lets no match follow
 * @param ranking the ORDER BY of {@link Choice#HIGHEST_RANK}, over a candidate
 */
public record Matcher(
    Choice choice,
    Condition condition,
    @Nullable TimeValue notBefore,
    @Nullable TimeValue notAfter,
    @Nullable Ranking ranking) {
  public static final int CANDIDATE = 0;
  public static final int PROBE = 1;

  /** Which matches are kept. On a tie, the last to arrive wins. */
  public enum Choice {
    /** The last in the cursor's order, so the search ends at the first match. */
    NEWEST,
    LAST_ARRIVAL,
    HIGHEST_RANK,
    /**
     * The same where the rank starts with the cursor's time, so the search ends with the time of
     * the first match.
     */
    NEWEST_BY_RANK,
    /** All, in the order of arrival. */
    ALL
  }

  public long earliest(Tuple tuple) {
    return notBefore == null ? RowCursor.NULL_TIME : notBefore.of(tuple);
  }

  public long latest(Tuple tuple) {
    return notAfter == null ? Long.MAX_VALUE : notAfter.of(tuple);
  }

  /** Gives the matches of the probe, which is in its slot of {@code tuple}. */
  public void match(RowCursor candidates, Tuple tuple, RowConsumer matches) {
    long earliest = earliest(tuple);
    if (!candidates.seekAtOrBefore(latest(tuple), Long.MAX_VALUE)) {
      return;
    }
    switch (choice) {
      case NEWEST -> newest(candidates, earliest, tuple, matches);
      case LAST_ARRIVAL, HIGHEST_RANK, NEWEST_BY_RANK -> best(candidates, earliest, tuple, matches);
      case ALL -> all(candidates, tuple, matches);
    }
  }

  private boolean matches(RowCursor candidate, Tuple tuple) {
    tuple.set(CANDIDATE, candidate.data(), candidate.offset());
    return condition.test(tuple);
  }

  private void newest(RowCursor candidates, long earliest, Tuple tuple, RowConsumer matches) {
    do {
      if (candidates.time() < earliest) {
        return;
      }
      if (matches(candidates, tuple)) {
        matches.accept(candidates.data(), candidates.offset());
        return;
      }
    } while (candidates.previous());
  }

  private void best(RowCursor candidates, long earliest, Tuple tuple, RowConsumer matches) {
    long oldest = earliest;
    byte[] data = null;
    int offset = 0;
    long arrival = Long.MIN_VALUE;
    byte[] rank = null;
    do {
      boolean later = candidates.arrival() > arrival;
      if ((ranking != null || later) && matches(candidates, tuple)) {
        byte[] next = ranking == null ? null : ranking.rank(tuple);
        int order = Arrays.compareUnsigned(next, rank);
        if (order > 0 || (order == 0 && later)) {
          data = candidates.data();
          offset = candidates.offset();
          arrival = candidates.arrival();
          rank = next;
          oldest = choice == Choice.NEWEST_BY_RANK ? candidates.time() : oldest;
        }
      }
    } while (candidates.previous()
        && (choice != Choice.NEWEST_BY_RANK || candidates.time() >= oldest));
    if (data != null) {
      matches.accept(data, offset);
    }
  }

  private void all(RowCursor candidates, Tuple tuple, RowConsumer matches) {
    RowList found = new RowList();
    do {
      if (matches(candidates, tuple)) {
        if (found.size() == Limits.RESULT_ROWS) {
          throw Limits.exceeded("the number of rows that one row joins with", Limits.RESULT_ROWS);
        }
        found.add(candidates.data(), candidates.offset(), 0, candidates.arrival(), 0);
      }
    } while (candidates.previous());
    RowList inOrder = found.sorted();
    for (int row = 0; row < inOrder.size(); row++) {
      matches.accept(inOrder.data(row), inOrder.offset(row));
    }
  }

  /**
   * For many probes of one key: the candidates in the order of their rank, for {@link #overRanked}.
   */
  public RowList ranked(RowList inArrivalOrder) {
    if (ranking == null) {
      return inArrivalOrder;
    }
    Tuple tuple = new Tuple(1);
    byte[][] ranks = new byte[inArrivalOrder.size()][];
    for (int row = 0; row < ranks.length; row++) {
      inArrivalOrder.load(row, tuple, CANDIDATE);
      ranks[row] = ranking.rank(tuple);
    }
    return inArrivalOrder.sorted((a, b) -> Arrays.compareUnsigned(ranks[a], ranks[b]));
  }

  /** The matcher for candidates that are in the join's order already. */
  public Matcher overRanked() {
    return choice == Choice.ALL
        ? this
        : new Matcher(Choice.NEWEST, condition, notBefore, notAfter, null);
  }
}
