package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Compact;
import io.windrow.core.aggregate.Counted;
import io.windrow.core.aggregate.Retractable;

/** Counts rows. */
public final class Count implements Counted, Retractable, Compact {
  private long count;

  public void add() {
    count++;
  }

  /** The compiler tests the value for NULL without reading it, and calls {@link #add()}. */
  public void add(Object value) {
    add();
  }

  public void remove() {
    count--;
  }

  public void remove(Object value) {
    remove();
  }

  @Override
  public long count() {
    return count;
  }

  @Override
  public void reset() {
    count = 0;
  }

  @Override
  public void merge(Accumulator later) {
    count += ((Count) later).count;
  }

  @Override
  public long footprint() {
    return 24;
  }
}
