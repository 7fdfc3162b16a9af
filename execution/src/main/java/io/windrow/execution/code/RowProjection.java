package io.windrow.execution.code;

import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;

/** A projection with the layout of the rows that it makes. */
public record RowProjection(Projection values, RowLayout layout) {
  public byte[] row(Tuple tuple) {
    RowWriter writer = new RowWriter(layout);
    values.write(tuple, writer);
    return writer.finish();
  }
}
