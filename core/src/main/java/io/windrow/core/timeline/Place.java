package io.windrow.core.timeline;

/** A position in a timeline. */
public record Place(long time, long arrival) implements Comparable<Place> {
  public static final Place FIRST = new Place(Long.MIN_VALUE, Long.MIN_VALUE);

  /** After every stored row. */
  public static final Place LAST = new Place(Long.MAX_VALUE, Long.MAX_VALUE - 1);

  @Override
  public int compareTo(Place other) {
    return compare(time, arrival, other.time, other.arrival);
  }

  public static int compare(long time, long arrival, long otherTime, long otherArrival) {
    return time != otherTime ? Long.compare(time, otherTime) : Long.compare(arrival, otherArrival);
  }
}
