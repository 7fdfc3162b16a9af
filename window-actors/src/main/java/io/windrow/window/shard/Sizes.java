package io.windrow.window.shard;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Key;

/** What rows and keys take in a memory table. It is the model behind estimates. */
public final class Sizes {
  /** An array's header, half its padding, and the key's slot in a table that is half full. */
  private static final int RESTING_OVERHEAD_BYTES = 16 + 4 + 8;

  /** A key's entity, with its mailbox, its address and its lease. */
  public static final int ACTIVE_KEY_BYTES = 2_400;

  /** A timeline's entry for a row: its time, its arrival and its offset. */
  public static final int ACTIVE_ROW_OVERHEAD_BYTES = 20;

  private Sizes() {}

  /** A key at rest in one index, without its rows. */
  public static int restingKey(Key key) {
    return RESTING_OVERHEAD_BYTES + PackedRows.KEY_AT + key.bytes().length;
  }

  /**
   * A row at rest, given how much later it is than its key's last row, and how much later it came.
   */
  public static int restingRow(
      byte[] data, int at, long timeStep, long arrivalStep, ByteSink workspace) {
    PackedRows.encode(timeStep, arrivalStep, data, at, workspace);
    return workspace.size();
  }

  /** What a key's array takes with its room to grow, on average. */
  public static double withSlack(double bytes) {
    return bytes <= PackedRows.EXACT_BYTES ? bytes : bytes * 17 / 16;
  }
}
