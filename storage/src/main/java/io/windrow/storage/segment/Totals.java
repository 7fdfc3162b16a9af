package io.windrow.storage.segment;

/** What a layer or a slab holds. The bounds may be wider than its entries. */
record Totals(
    long rows,
    long tombstones,
    long bytes,
    long oldestTime,
    long leastArrival,
    long greatestArrival) {
  static final Totals NONE = new Totals(0, 0, 0, Long.MAX_VALUE, Long.MAX_VALUE, Long.MIN_VALUE);

  Totals plus(Totals other) {
    return new Totals(
        rows + other.rows,
        tombstones + other.tombstones,
        bytes + other.bytes,
        Math.min(oldestTime, other.oldestTime),
        Math.min(leastArrival, other.leastArrival),
        Math.max(greatestArrival, other.greatestArrival));
  }

  boolean mayHold(long arrival) {
    return leastArrival <= arrival && arrival <= greatestArrival;
  }
}
