package io.windrow.execution.request;

import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.Probe;

/** A row on its way through a flow: a request row, or a stored row that was fetched for one. */
final class FlowRow {
  final Tuple tuple;
  final long arrival;

  /** The request row that this row serves, in slot 0. */
  final Tuple request;

  /** As {@link Probe#replaced}. */
  final long replaced;

  /** A request row. */
  FlowRow(int slots, byte[] data, int at, long replaced) {
    tuple = new Tuple(slots);
    tuple.set(0, data, at);
    arrival = Probe.REQUEST_ARRIVAL;
    request = tuple;
    this.replaced = replaced;
  }

  /** A row that serves the same request as another. */
  FlowRow(Tuple tuple, long arrival, FlowRow other) {
    this.tuple = tuple;
    this.arrival = arrival;
    request = other.request;
    replaced = other.replaced;
  }
}
