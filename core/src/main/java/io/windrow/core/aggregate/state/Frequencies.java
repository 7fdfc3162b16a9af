package io.windrow.core.aggregate.state;

import com.google.common.collect.Ordering;
import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.error.Limits;
import io.windrow.core.type.ValueOrder;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How often each value occurs. */
public final class Frequencies implements Retractable, Mergeable {
  private Map<Object, int[]> counts = new HashMap<>();
  private long rows;
  private long values;

  /** For each count, how many values have it. It is kept up only once a result has asked for it. */
  private @Nullable Int2IntOpenHashMap histogram;

  public void add(@Nullable Object value) {
    rows++;
    if (value != null) {
      change(ValueOrder.category(value), 1);
    }
  }

  public void remove(@Nullable Object value) {
    rows--;
    if (value != null) {
      change(ValueOrder.category(value), -1);
    }
  }

  private void change(Object value, int by) {
    int[] count = counts.computeIfAbsent(value, unused -> new int[1]);
    Limits.checkAggregate(counts.size());
    if (histogram != null) {
      tally(histogram, count[0], -1);
      tally(histogram, count[0] + by, 1);
    }
    count[0] += by;
    values += by;
    if (count[0] == 0) {
      counts.remove(value);
    }
  }

  private static void tally(Int2IntOpenHashMap histogram, int count, int by) {
    if (count > 0 && histogram.addTo(count, by) == -by) {
      histogram.remove(count);
    }
  }

  private Int2IntOpenHashMap histogram() {
    if (histogram == null) {
      Int2IntOpenHashMap made = new Int2IntOpenHashMap(4);
      counts.values().forEach(count -> made.addTo(count[0], 1));
      histogram = made;
    }
    return histogram;
  }

  /** The number of rows, with those whose value is NULL. */
  public long rows() {
    return rows;
  }

  public int distinct() {
    return counts.size();
  }

  /** The share of the most frequent value, or 0 without values. */
  public double topShare() {
    return values == 0 ? 0 : histogram().keySet().intStream().max().orElse(0) / (double) values;
  }

  /**
   * Shannon's entropy in bits. The terms are added in the order of their counts, whatever the path
   * here.
   */
  public double entropy() {
    Int2IntOpenHashMap byCount = histogram();
    double nats = 0;
    for (int count : byCount.keySet().intStream().sorted().toArray()) {
      double share = count / (double) values;
      nats -= byCount.get(count) * share * StrictMath.log(share);
    }
    return nats / StrictMath.log(2);
  }

  /** The most frequent values first; among equally frequent ones, the least. */
  public List<Object> mostFrequent(int count) {
    Comparator<Map.Entry<Object, int[]>> order =
        Comparator.<Map.Entry<Object, int[]>>comparingInt(entry -> -entry.getValue()[0])
            .thenComparing(Map.Entry::getKey, ValueOrder::compare);
    return Ordering.from(order).leastOf(counts.entrySet(), count).stream()
        .map(Map.Entry::getKey)
        .toList();
  }

  @Override
  public void reset() {
    counts = counts.isEmpty() ? counts : new HashMap<>();
    rows = 0;
    values = 0;
    histogram = null;
  }

  @Override
  public void merge(Accumulator later) {
    Frequencies other = (Frequencies) later;
    rows += other.rows;
    other.counts.forEach((value, count) -> change(value, count[0]));
  }

  @Override
  public long footprint() {
    return Footprints.of(counts.keySet()) + 24L * counts.size();
  }
}
