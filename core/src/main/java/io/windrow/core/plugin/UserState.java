package io.windrow.core.plugin;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Queued;
import io.windrow.core.aggregate.Retractable;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** An instance of a user's aggregate, as an accumulator that only grows. */
public class UserState implements Accumulator {
  final UserAggregate aggregate;
  Object state;

  UserState(UserAggregate aggregate) {
    this.aggregate = aggregate;
    state = aggregate.create();
  }

  public final void add(Object a) {
    feed(a);
  }

  public final void add(Object a, Object b) {
    feed(a, b);
  }

  public final void add(Object a, Object b, Object c) {
    feed(a, b, c);
  }

  void feed(Object... arguments) {
    aggregate.call(aggregate.add, state, arguments);
  }

  @Nullable Object result() {
    return aggregate.call(aggregate.result, state);
  }

  @Override
  public void reset() {
    state = aggregate.create();
  }

  /** For a class with {@code merge}. */
  public static final class Merging extends UserState implements Mergeable {
    /** The size of a user's object is not known. */
    private static final int ASSUMED_BYTES = 256;

    Merging(UserAggregate aggregate) {
      super(aggregate);
    }

    @Override
    public void merge(Accumulator later) {
      aggregate.call(aggregate.merge, state, ((UserState) later).state);
    }

    @Override
    public long footprint() {
      return ASSUMED_BYTES;
    }
  }

  /** For a class with {@code remove}. */
  public static final class Retracting extends UserState implements Retractable {
    Retracting(UserAggregate aggregate) {
      super(aggregate);
    }

    public void remove(Object a) {
      aggregate.call(aggregate.remove, state, a);
    }

    public void remove(Object a, Object b) {
      aggregate.call(aggregate.remove, state, a, b);
    }

    public void remove(Object a, Object b, Object c) {
      aggregate.call(aggregate.remove, state, a, b, c);
    }
  }

  /**
   * Slides a class without {@code remove}: it keeps the frame's arguments, and starts over for each
   * result.
   */
  public static final class Replaying extends UserState implements Queued {
    private final Deque<Object[]> rows = new ArrayDeque<>();

    Replaying(UserAggregate aggregate) {
      super(aggregate);
    }

    @Override
    void feed(Object... arguments) {
      rows.add(arguments);
    }

    @Override
    public void removeOldest() {
      rows.removeFirst();
    }

    @Override
    public void removeNewest() {
      rows.removeLast();
    }

    @Override
    @Nullable Object result() {
      super.reset();
      rows.forEach(super::feed);
      return super.result();
    }

    @Override
    public void reset() {
      rows.clear();
    }
  }
}
