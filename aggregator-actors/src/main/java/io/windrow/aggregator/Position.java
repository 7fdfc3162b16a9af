package io.windrow.aggregator;

import io.windrow.core.timeline.Place;

/**
 * A place among the merged rows of a window's inputs. Ranges include their start and not their end.
 */
record Position(long time, int input, long arrival) implements Comparable<Position> {
  static final Position FIRST = before(Long.MIN_VALUE);
  static final Position LAST = new Position(Long.MAX_VALUE, Integer.MAX_VALUE, 1);

  static Position before(long time) {
    return new Position(time, -1, 0);
  }

  static Position after(long time) {
    return new Position(time, Integer.MAX_VALUE, 0);
  }

  static Position of(Place place, int input) {
    return new Position(place.time(), input, place.arrival());
  }

  Position next() {
    return new Position(time, input, arrival + 1);
  }

  boolean isAfter(long otherTime, int otherInput, long otherArrival) {
    return time != otherTime
        ? time > otherTime
        : input != otherInput ? input > otherInput : arrival > otherArrival;
  }

  boolean isAfter(Position other) {
    return isAfter(other.time, other.input, other.arrival);
  }

  Position min(Position other) {
    return isAfter(other) ? other : this;
  }

  Position max(Position other) {
    return isAfter(other) ? this : other;
  }

  @Override
  public int compareTo(Position other) {
    return isAfter(other) ? 1 : other.isAfter(this) ? -1 : 0;
  }
}
