package io.windrow.execution.code;

import io.windrow.core.row.Key;
import io.windrow.core.row.KeyWriter;
import io.windrow.core.row.ValueWriter;

/** Computes the values of a row or a key. */
public interface Projection {
  void write(Tuple tuple, ValueWriter out);

  default Key key(Tuple tuple) {
    KeyWriter writer = new KeyWriter();
    write(tuple, writer);
    return writer.finish();
  }
}
