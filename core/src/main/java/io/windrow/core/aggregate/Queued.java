package io.windrow.core.aggregate;

/** An accumulator that slides without retraction, because it remembers the order of its rows. */
public interface Queued extends Accumulator {
  /** Takes back the oldest row that was added and is still there. */
  void removeOldest();

  /** Takes back the row of the last call, which was an {@code add}. */
  void removeNewest();
}
