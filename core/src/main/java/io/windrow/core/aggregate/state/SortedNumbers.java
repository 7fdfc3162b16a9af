package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Counted;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.error.Limits;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Arrays;

/**
 * All the numbers, sorted only when the order is needed: once for a request, and by insertion as a
 * frame slides.
 */
public final class SortedNumbers implements Counted, Retractable, Mergeable {
  private static final int MOST_INSERTED = 16;

  /** So many plain numbers take the room of one value in a map. */
  private static final int VALUES_PER_BOXED = 8;

  private final DoubleArrayList values = new DoubleArrayList();
  private int sorted;

  public void add(double value) {
    values.add(value);
    Limits.checkAggregate(values.size() / VALUES_PER_BOXED);
  }

  public void remove(double value) {
    sort();
    values.removeDouble(Arrays.binarySearch(values.elements(), 0, sorted--, value));
  }

  private void sort() {
    double[] all = values.elements();
    if (values.size() - sorted > MOST_INSERTED) {
      Arrays.sort(all, 0, values.size());
      sorted = values.size();
    }
    for (; sorted < values.size(); sorted++) {
      double value = all[sorted];
      int found = Arrays.binarySearch(all, 0, sorted, value);
      int place = found < 0 ? ~found : found;
      System.arraycopy(all, place, all, place + 1, sorted - place);
      all[place] = value;
    }
  }

  /** The value at a rank, counted from 0 at the least. */
  public double at(int rank) {
    sort();
    return values.getDouble(rank);
  }

  public double median() {
    sort();
    double low = values.getDouble((sorted - 1) / 2);
    double high = values.getDouble(sorted / 2);
    return Double.isInfinite(low + high) ? low / 2 + high / 2 : (low + high) / 2;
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
    values.addAll(((SortedNumbers) later).values);
    Limits.checkAggregate(values.size() / VALUES_PER_BOXED);
  }

  @Override
  public long footprint() {
    return 56 + 12L * values.size();
  }
}
