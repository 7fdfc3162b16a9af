package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Commutative;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.error.Limits;
import io.windrow.core.type.ValueOrder;
import java.util.Collections;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One accumulator for each category that has rows. */
public class Categories implements Commutative, Mergeable {
  /** How to make and feed the accumulator of one category. */
  public record Cell(
      Supplier<Accumulator> create,
      BiConsumer<Accumulator, Object> add,
      BiConsumer<Accumulator, Object> remove) {}

  /** A category's accumulator, and the number of its rows. */
  public static final class Group {
    private final Accumulator accumulator;
    private long rows;

    private Group(Accumulator accumulator) {
      this.accumulator = accumulator;
    }

    public Accumulator accumulator() {
      return accumulator;
    }

    public long rows() {
      return rows;
    }
  }

  private final Cell cell;
  private final TreeMap<Object, Group> groups = new TreeMap<>(ValueOrder::compare);

  public Categories(Cell cell) {
    this.cell = cell;
  }

  private Group group(Object category) {
    Limits.checkAggregate(groups.size());
    return groups.computeIfAbsent(
        ValueOrder.category(category), unused -> new Group(cell.create().get()));
  }

  public final void add(Object value, Object category) {
    Group group = group(category);
    group.rows++;
    cell.add().accept(group.accumulator, value);
  }

  /**
   * For ratios: each row counts in its group, and the accumulator is fed whether it meets the
   * condition.
   */
  public final void add(Object value, Object category, @Nullable Object condition) {
    add(condition != null && (Boolean) condition, category);
  }

  /** The groups in the order of their categories. */
  public final NavigableMap<Object, Group> groups() {
    return Collections.unmodifiableNavigableMap(groups);
  }

  @Override
  public final void reset() {
    groups.clear();
  }

  @Override
  public final void merge(Accumulator later) {
    ((Categories) later)
        .groups.forEach(
            (category, other) -> {
              Group group = group(category);
              group.rows += other.rows;
              ((Mergeable) group.accumulator).merge(other.accumulator);
            });
  }

  @Override
  public final long footprint() {
    return Footprints.of(groups.keySet())
        + groups.values().stream()
            .mapToLong(group -> 24 + ((Mergeable) group.accumulator).footprint())
            .sum();
  }

  /** For a frame that moves. Its cells can retract. */
  public static final class Sliding extends Categories implements Retractable {
    public Sliding(Cell cell) {
      super(cell);
    }

    public void remove(Object value, Object category) {
      Group group = super.group(category);
      if (--group.rows == 0) {
        super.groups.remove(ValueOrder.category(category));
      } else {
        super.cell.remove().accept(group.accumulator, value);
      }
    }

    public void remove(Object value, Object category, @Nullable Object condition) {
      remove(condition != null && (Boolean) condition, category);
    }
  }
}
