package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Queued;
import io.windrow.core.error.Limits;
import io.windrow.core.type.ValueOrder;
import java.util.ArrayDeque;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The value in the row with the greatest or the least score. On a tie the oldest row stands. */
public abstract class BestRow implements Accumulator {
  private final boolean least;

  BestRow(boolean least) {
    this.least = least;
  }

  public abstract void add(Object value, Object score);

  /** Null without rows. */
  public abstract @Nullable Object value();

  final boolean beats(Object score, Object other) {
    int order = ValueOrder.compare(ValueOrder.category(score), ValueOrder.category(other));
    return least ? order < 0 : order > 0;
  }

  /** For a run that only grows. */
  public static final class Growing extends BestRow implements Mergeable {
    private @Nullable Object bestValue;
    private @Nullable Object bestScore;

    public Growing(boolean least) {
      super(least);
    }

    @Override
    public void add(Object value, Object score) {
      if (bestScore == null || beats(score, bestScore)) {
        bestValue = value;
        bestScore = score;
      }
    }

    @Override
    public @Nullable Object value() {
      return bestValue;
    }

    @Override
    public void reset() {
      bestValue = null;
      bestScore = null;
    }

    @Override
    public void merge(Accumulator later) {
      Growing other = (Growing) later;
      if (other.bestValue != null && other.bestScore != null) {
        add(other.bestValue, other.bestScore);
      }
    }

    @Override
    public long footprint() {
      return Footprints.of(Arrays.asList(bestValue, bestScore));
    }
  }

  /** A monotonic queue, as {@link Extreme.Sliding} is. */
  public static final class Sliding extends BestRow implements Queued {
    private record Row(long number, Object value, Object score) {}

    private final ArrayDeque<Row> unbeaten = new ArrayDeque<>(2);

    /** It waits outside the queue until the next row comes, so that it can be taken back. */
    private @Nullable Row newest;

    private long added;
    private long removed;

    public Sliding(boolean least) {
      super(least);
    }

    @Override
    public void add(Object value, Object score) {
      settle();
      newest = new Row(added++, value, score);
    }

    private void settle() {
      Row row = newest;
      if (row == null) {
        return;
      }
      newest = null;
      while (!unbeaten.isEmpty() && beats(row.score(), unbeaten.getLast().score())) {
        unbeaten.removeLast();
      }
      unbeaten.addLast(row);
      Limits.checkAggregate(unbeaten.size());
    }

    @Override
    public void removeOldest() {
      settle();
      if (unbeaten.getFirst().number() == removed++) {
        unbeaten.removeFirst();
      }
    }

    @Override
    public void removeNewest() {
      newest = null;
      added--;
    }

    @Override
    public @Nullable Object value() {
      Row best = unbeaten.peekFirst();
      if (newest != null && (best == null || beats(newest.score(), best.score()))) {
        best = newest;
      }
      return best == null ? null : best.value();
    }

    @Override
    public void reset() {
      unbeaten.clear();
      newest = null;
      added = 0;
      removed = 0;
    }
  }
}
