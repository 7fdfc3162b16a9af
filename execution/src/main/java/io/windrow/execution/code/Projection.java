package io.windrow.execution.code;

import io.windrow.core.row.ValueWriter;

/** Computes the values of a row or a key. */
public interface Projection {
  void write(Tuple tuple, ValueWriter out);
}
