package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Commutative;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.error.Limits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.TreeMap;

/** The few greatest values in some order, duplicates included. */
public interface Greatest extends Commutative {
  void add(Object value);

  /** At most {@code count} values, the greatest first. */
  List<Object> greatest(long count);

  /** For a run that only grows: it forgets all but {@code most} values. */
  final class Growing implements Greatest, Mergeable {
    private final Comparator<Object> order;
    private final long most;
    private final PriorityQueue<Object> kept;

    public Growing(Comparator<Object> order, long most) {
      this.order = order;
      this.most = most;
      kept = new PriorityQueue<>(2, order);
    }

    @Override
    public void add(Object value) {
      if (kept.size() < most) {
        kept.add(value);
        Limits.checkAggregate(kept.size());
      } else if (most > 0 && order.compare(value, kept.element()) > 0) {
        kept.remove();
        kept.add(value);
      }
    }

    @Override
    public List<Object> greatest(long count) {
      return kept.stream().sorted(order.reversed()).limit(count).toList();
    }

    @Override
    public void reset() {
      kept.clear();
    }

    @Override
    public void merge(Accumulator later) {
      ((Growing) later).kept.forEach(this::add);
    }

    @Override
    public long footprint() {
      return Footprints.of(kept);
    }
  }

  /** For a frame that moves: it counts every value. */
  final class Sliding implements Greatest, Retractable {
    private final TreeMap<Object, Integer> counts;

    public Sliding(Comparator<Object> order) {
      counts = new TreeMap<>(order.reversed());
    }

    @Override
    public void add(Object value) {
      counts.merge(value, 1, Integer::sum);
      Limits.checkAggregate(counts.size());
    }

    public void remove(Object value) {
      counts.computeIfPresent(value, (unused, count) -> count == 1 ? null : count - 1);
    }

    @Override
    public List<Object> greatest(long count) {
      List<Object> values = new ArrayList<>();
      for (Iterator<Map.Entry<Object, Integer>> rest = counts.entrySet().iterator();
          rest.hasNext() && values.size() < count; ) {
        Map.Entry<Object, Integer> next = rest.next();
        values.addAll(
            Collections.nCopies(
                (int) Math.min(next.getValue(), count - values.size()), next.getKey()));
      }
      return values;
    }

    @Override
    public void reset() {
      counts.clear();
    }
  }
}
