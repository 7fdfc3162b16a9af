package io.windrow.offline.replay;

import io.windrow.core.row.RowWriter;

/** Takes the rows that a keyed step gives, each with the number of the row that it belongs to. */
interface Results {
  /** Finishes the writer's row. */
  void add(long number, RowWriter row);

  void add(long number, byte[] data, int at);
}
