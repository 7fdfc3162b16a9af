package io.windrow.core.aggregate.state;

import com.google.common.collect.Iterators;
import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Queued;
import io.windrow.core.error.Limits;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values in their order, NULLs included: all of them, or just some at one end. */
public abstract class Sequence implements Accumulator {
  private static final Object NULL = new Object();

  final ArrayDeque<Object> values = new ArrayDeque<>(2);
  private final boolean keepsNulls;

  Sequence(boolean keepsNulls) {
    this.keepsNulls = keepsNulls;
  }

  /** What stands for the value in the queue, or null if it is left out. */
  final @Nullable Object entry(@Nullable Object value) {
    return value != null ? value : keepsNulls ? NULL : null;
  }

  /** The value at a place counted from 1 at the oldest, or from -1 at the newest. */
  @SuppressWarnings("ReferenceEquality")
  public final @Nullable Object nth(long place) {
    if (place == 0 || place > values.size() || place < -values.size()) {
      return null;
    }
    Object value =
        Iterators.get(
            place > 0 ? values.iterator() : values.descendingIterator(), (int) Math.abs(place) - 1);
    return value == NULL ? null : value;
  }

  /** The values from the oldest on. */
  @SuppressWarnings("ReferenceEquality")
  public final List<@Nullable Object> toList() {
    List<@Nullable Object> all = new ArrayList<>(values.size());
    values.forEach(value -> all.add(value == NULL ? null : value));
    return all;
  }

  /** For a sequence that keeps no NULLs. */
  public final Iterable<Object> newestFirst() {
    return values::descendingIterator;
  }

  public final Iterable<Object> oldestFirst() {
    return Collections.unmodifiableCollection(values);
  }

  /** For a run that only grows. */
  public static final class Growing extends Sequence implements Mergeable {
    private final long place;

    /** It keeps only what {@code nth(place)} needs. */
    public Growing(boolean keepsNulls, long place) {
      super(keepsNulls);
      this.place = place;
    }

    public void add(@Nullable Object value) {
      Object entry = entry(value);
      if (entry != null && (place < 0 || values.size() < place)) {
        values.addLast(entry);
        Limits.checkAggregate(values.size());
        if (place < 0 && -values.size() < place) {
          values.removeFirst();
        }
      }
    }

    @Override
    public void reset() {
      values.clear();
    }

    @Override
    public void merge(Accumulator later) {
      ((Growing) later).values.forEach(this::add);
    }

    @Override
    public long footprint() {
      return Footprints.of(values);
    }
  }

  /** For a frame that moves. */
  public static final class Sliding extends Sequence implements Queued {
    /** For each row, whether it has an entry. */
    private final ArrayDeque<Boolean> entered = new ArrayDeque<>(2);

    public Sliding(boolean keepsNulls) {
      super(keepsNulls);
    }

    public void add(@Nullable Object value) {
      Object entry = entry(value);
      entered.addLast(entry != null);
      if (entry != null) {
        values.addLast(entry);
        Limits.checkAggregate(values.size());
      }
    }

    @Override
    public void removeOldest() {
      if (entered.removeFirst()) {
        values.removeFirst();
      }
    }

    @Override
    public void removeNewest() {
      if (entered.removeLast()) {
        values.removeLast();
      }
    }

    @Override
    public void reset() {
      values.clear();
      entered.clear();
    }
  }
}
