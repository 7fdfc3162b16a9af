package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Commutative;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Queued;
import java.util.Arrays;

/**
 * The greatest or the least number. Each is held as a long whose order is the wanted one, so that
 * one comparison serves both directions and both lanes. NaN is the greatest double.
 */
public abstract class Extreme implements Accumulator {
  private final long flip;

  Extreme(boolean least) {
    flip = least ? -1 : 0;
  }

  abstract void addRank(long rank);

  abstract long bestRank();

  public abstract boolean isEmpty();

  public final void add(long value) {
    addRank(value ^ flip);
  }

  public final void add(double value) {
    add(sortable(Double.doubleToLongBits(value)));
  }

  /** Its own inverse. */
  private static long sortable(long bits) {
    return bits ^ ((bits >> 63) >>> 1);
  }

  public final long asLong() {
    return bestRank() ^ flip;
  }

  public final double asDouble() {
    return Double.longBitsToDouble(sortable(asLong()));
  }

  /** For a run that only grows. */
  public static final class Growing extends Extreme implements Commutative, Mergeable {
    private long best = Long.MIN_VALUE;
    private boolean empty = true;

    public Growing(boolean least) {
      super(least);
    }

    @Override
    void addRank(long rank) {
      best = Math.max(best, rank);
      empty = false;
    }

    @Override
    long bestRank() {
      return best;
    }

    @Override
    public boolean isEmpty() {
      return empty;
    }

    @Override
    public void reset() {
      best = Long.MIN_VALUE;
      empty = true;
    }

    @Override
    public void merge(Accumulator later) {
      Growing other = (Growing) later;
      best = Math.max(best, other.best);
      empty &= other.empty;
    }

    @Override
    public long footprint() {
      return 32;
    }
  }

  /**
   * A monotonic queue: it keeps the rows that no later row beats. The newest row waits outside
   * until the next comes, so that it can be taken back.
   */
  public static final class Sliding extends Extreme implements Queued {
    private long[] ranks = new long[8];
    private long[] numbers = new long[8];
    private int head;
    private int tail;
    private long added;
    private long removed;
    private long newest;
    private boolean newestWaits;

    public Sliding(boolean least) {
      super(least);
    }

    @Override
    void addRank(long rank) {
      settle();
      newest = rank;
      newestWaits = true;
      added++;
    }

    private void settle() {
      if (!newestWaits) {
        return;
      }
      newestWaits = false;
      while (tail > head && ranks[tail - 1] <= newest) {
        tail--;
      }
      if (tail == ranks.length) {
        int capacity = Math.max(ranks.length, 2 * (tail - head));
        ranks = Arrays.copyOfRange(ranks, head, head + capacity);
        numbers = Arrays.copyOfRange(numbers, head, head + capacity);
        tail -= head;
        head = 0;
      }
      ranks[tail] = newest;
      numbers[tail++] = added - 1;
    }

    @Override
    public void removeOldest() {
      settle();
      head += numbers[head] == removed++ ? 1 : 0;
    }

    @Override
    public void removeNewest() {
      newestWaits = false;
      added--;
    }

    @Override
    long bestRank() {
      return Math.max(
          head < tail ? ranks[head] : Long.MIN_VALUE, newestWaits ? newest : Long.MIN_VALUE);
    }

    @Override
    public boolean isEmpty() {
      return added == removed;
    }

    @Override
    public void reset() {
      head = 0;
      tail = 0;
      added = 0;
      removed = 0;
      newestWaits = false;
    }
  }
}
