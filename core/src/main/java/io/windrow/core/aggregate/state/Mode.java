package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Queued;
import io.windrow.core.error.Limits;
import io.windrow.core.type.ValueOrder;
import it.unimi.dsi.fastutil.longs.LongArrayFIFOQueue;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The most frequent value. Of equally frequent ones it is the one that came first. */
public interface Mode extends Accumulator {
  void add(Object value);

  /** Null without values. */
  @Nullable Object mode();

  /** For a run that only grows. */
  final class Growing implements Mode, Mergeable {
    /** In the order in which the values first came. */
    private Map<Object, Tally> tallies = new LinkedHashMap<>();

    private @Nullable Tally best;

    private static final class Tally {
      final Object value;
      final int place;
      long count;

      Tally(Object value, int place) {
        this.value = value;
        this.place = place;
      }
    }

    @Override
    public void add(Object value) {
      raise(ValueOrder.category(value), 1);
    }

    private void raise(Object value, long by) {
      Tally tally = tallies.get(value);
      if (tally == null) {
        tally = new Tally(value, tallies.size());
        tallies.put(value, tally);
        Limits.checkAggregate(tallies.size());
      }
      tally.count += by;
      if (best == null
          || tally.count > best.count
          || (tally.count == best.count && tally.place < best.place)) {
        best = tally;
      }
    }

    @Override
    public @Nullable Object mode() {
      return best == null ? null : best.value;
    }

    @Override
    public void reset() {
      tallies = tallies.isEmpty() ? tallies : new LinkedHashMap<>();
      best = null;
    }

    @Override
    public void merge(Accumulator later) {
      ((Growing) later).tallies.forEach((value, tally) -> raise(value, tally.count));
    }

    @Override
    public long footprint() {
      return Footprints.of(tallies.keySet()) + 48L * tallies.size();
    }
  }

  /** For a frame that moves: it keeps the values ranked, and the numbers of each one's rows. */
  final class Sliding implements Mode, Queued {
    private record Occurrences(Object value, LongArrayFIFOQueue rows) {}

    private final ArrayDeque<Occurrences> frame = new ArrayDeque<>(2);
    private final Map<Object, Occurrences> byValue = new HashMap<>();

    /** An entry is taken out before its rows change. */
    private final TreeSet<Occurrences> ranked =
        new TreeSet<>(
            Comparator.<Occurrences>comparingInt(entry -> -entry.rows().size())
                .thenComparingLong(entry -> entry.rows().firstLong()));

    private long added;

    @Override
    public void add(Object value) {
      Occurrences entry =
          byValue.computeIfAbsent(
              ValueOrder.category(value),
              category -> new Occurrences(category, new LongArrayFIFOQueue()));
      Limits.checkAggregate(byValue.size());
      if (!entry.rows().isEmpty()) {
        ranked.remove(entry);
      }
      entry.rows().enqueue(added++);
      ranked.add(entry);
      frame.addLast(entry);
    }

    @Override
    public void removeOldest() {
      Occurrences entry = frame.removeFirst();
      ranked.remove(entry);
      entry.rows().dequeueLong();
      rankAgain(entry);
    }

    @Override
    public void removeNewest() {
      Occurrences entry = frame.removeLast();
      ranked.remove(entry);
      entry.rows().dequeueLastLong();
      rankAgain(entry);
    }

    private void rankAgain(Occurrences entry) {
      if (entry.rows().isEmpty()) {
        byValue.remove(entry.value());
      } else {
        ranked.add(entry);
      }
    }

    @Override
    public @Nullable Object mode() {
      return ranked.isEmpty() ? null : ranked.first().value();
    }

    @Override
    public void reset() {
      ranked.forEach(
          entry ->
              byValue.remove(
                  entry.value())); // clearing would cost the size of the largest key so far
      ranked.clear();
      frame.clear();
    }
  }
}
