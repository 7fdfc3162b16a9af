package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Commutative;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.exact.ExactDecay;

/** The sum or the count of rows that weigh less as they age. */
public abstract class Decayed implements Commutative {
  final ExactDecay sum;
  private final boolean counts;

  Decayed(long halfLife, boolean counts) {
    sum = new ExactDecay(halfLife);
    this.counts = counts;
  }

  abstract void addTerm(double term, long time);

  final double term(double value) {
    return counts ? 1 : value;
  }

  public final void add(double value, long time) {
    addTerm(term(value), time);
  }

  /** Counts a value that is not floating. */
  public final void add(Object value, long time) {
    add(time);
  }

  /** Counts a row. */
  public final void add(long time) {
    addTerm(1, time);
  }

  public final boolean isEmpty() {
    return sum.isEmpty();
  }

  public final double at(long time) {
    return sum.at(time);
  }

  @Override
  public final void reset() {
    sum.clear();
  }

  /** For a run that only grows: its size is bounded, however long the run. */
  public static final class Growing extends Decayed implements Mergeable {
    public Growing(long halfLife, boolean counts) {
      super(halfLife, counts);
    }

    @Override
    void addTerm(double term, long time) {
      sum.add(term, time, 1);
      sum.forgetUnread();
    }

    @Override
    public void merge(Accumulator later) {
      sum.add(((Growing) later).sum);
      sum.forgetUnread();
    }

    @Override
    public long footprint() {
      return 24 + sum.footprint();
    }
  }

  /** For a frame that moves. */
  public static final class Sliding extends Decayed implements Retractable {
    public Sliding(long halfLife, boolean counts) {
      super(halfLife, counts);
    }

    @Override
    void addTerm(double term, long time) {
      sum.add(term, time, 1);
    }

    public void remove(double value, long time) {
      sum.add(term(value), time, -1);
    }

    public void remove(Object value, long time) {
      remove(time);
    }

    public void remove(long time) {
      sum.add(1, time, -1);
    }
  }
}
