package io.windrow.core.timeline;

/**
 * The consecutive stamps that one node gave to the rows of a load. A stamp is the millisecond (42
 * bits, until the year 2109), the node's slot (6) and a count (15), so those of other nodes can lie
 * between them.
 */
public record ArrivalRange(long first, long last) {
  public static final int COUNT_BITS = 15;
  public static final int SLOT_BITS = 6;
  private static final long SLOT_MASK = ((1L << SLOT_BITS) - 1) << COUNT_BITS;

  /** The clock in a stamp. */
  public static long millisOf(long stamp) {
    return stamp >> (SLOT_BITS + COUNT_BITS);
  }

  public boolean contains(long arrival) {
    return first <= arrival && arrival <= last && ((arrival ^ first) & SLOT_MASK) == 0;
  }

  /** The range that also has another stamp of its node. */
  public ArrivalRange with(long arrival) {
    return new ArrivalRange(Math.min(first, arrival), Math.max(last, arrival));
  }
}
