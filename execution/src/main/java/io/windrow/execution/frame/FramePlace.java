package io.windrow.execution.frame;

import io.windrow.core.timeline.Place;

/**
 * A place among the merged rows of a window's inputs. Ranges include their start and not their end.
 */
public record FramePlace(long time, int input, long arrival) implements Comparable<FramePlace> {
  public static final FramePlace FIRST = before(Long.MIN_VALUE);
  public static final FramePlace LAST = new FramePlace(Long.MAX_VALUE, Integer.MAX_VALUE, 1);

  public static FramePlace before(long time) {
    return new FramePlace(time, -1, 0);
  }

  public static FramePlace after(long time) {
    return new FramePlace(time, Integer.MAX_VALUE, 0);
  }

  public static FramePlace of(Place place, int input) {
    return new FramePlace(place.time(), input, place.arrival());
  }

  public FramePlace next() {
    return new FramePlace(time, input, arrival + 1);
  }

  /** The arrival with which a cursor over one input seeks the last row before this place. */
  public long lastArrivalBefore(int cursorInput) {
    return cursorInput == input ? arrival - 1 : firstArrivalFrom(cursorInput);
  }

  /** The arrival with which it seeks the first row at or after this place. */
  public long firstArrivalFrom(int cursorInput) {
    return cursorInput < input ? Long.MAX_VALUE : cursorInput > input ? Long.MIN_VALUE : arrival;
  }

  public boolean isAfter(long otherTime, int otherInput, long otherArrival) {
    return time != otherTime
        ? time > otherTime
        : input != otherInput ? input > otherInput : arrival > otherArrival;
  }

  public boolean isAfter(FramePlace other) {
    return isAfter(other.time, other.input, other.arrival);
  }

  public FramePlace min(FramePlace other) {
    return isAfter(other) ? other : this;
  }

  public FramePlace max(FramePlace other) {
    return isAfter(other) ? this : other;
  }

  @Override
  public int compareTo(FramePlace other) {
    return isAfter(other) ? 1 : other.isAfter(this) ? -1 : 0;
  }
}
