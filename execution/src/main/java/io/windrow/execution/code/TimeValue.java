package io.windrow.execution.code;

/** Computes a row's time, or {@link io.windrow.core.timeline.RowCursor#NULL_TIME}. */
public interface TimeValue {
  long of(Tuple tuple);
}
