package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Counted;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.error.Limits;
import io.windrow.core.type.ValueOrder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** {@link SortedNumbers} for the values that a double cannot hold. */
public final class SortedValues implements Counted, Retractable, Mergeable {
  private static final int MOST_INSERTED = 16;

  private final List<Object> values = new ArrayList<>(2);
  private int sorted;

  public void add(Object value) {
    values.add(value);
    Limits.checkAggregate(values.size());
  }

  public void remove(Object value) {
    sort();
    values.remove(Collections.binarySearch(values, value, ValueOrder::compare));
    sorted--;
  }

  private void sort() {
    if (values.size() - sorted > MOST_INSERTED) {
      values.sort(ValueOrder::compare);
      sorted = values.size();
    }
    for (; sorted < values.size(); sorted++) {
      Object value = values.remove(sorted);
      int found = Collections.binarySearch(values.subList(0, sorted), value, ValueOrder::compare);
      values.add(found < 0 ? ~found : found, value);
    }
  }

  /** The value at a rank, counted from 0 at the least. */
  public Object at(int rank) {
    sort();
    return values.get(rank);
  }

  @Override
  public long count() {
    return values.size();
  }

  @Override
  public void reset() {
    values.clear();
    sorted = 0;
  }

  @Override
  public void merge(Accumulator later) {
    values.addAll(((SortedValues) later).values);
    Limits.checkAggregate(values.size());
  }

  @Override
  public long footprint() {
    return Footprints.of(values);
  }
}
