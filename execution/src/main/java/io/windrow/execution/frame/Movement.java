package io.windrow.execution.frame;

import io.windrow.execution.code.Feeder;
import org.jspecify.annotations.Nullable;

/** How a backfill moves one frame along a key. It is chosen once per query. */
public sealed interface Movement {
  /** Starts afresh for each row, because an argument reads the current row. */
  record Rescan() implements Movement {}

  /** Only adds, to growing accumulators, because no row ever leaves. */
  record Grow() implements Movement {}

  /**
   * Adds and evicts, on sliding accumulators.
   *
   * @param undo takes the current row back out, when it is in its frame but not next to the others
   */
  record Slide(Feeder add, Feeder evict, @Nullable Feeder undo) implements Movement {}

  /**
   * Whether the current row directly follows the frame's earlier rows, and stays for the rows after
   * it.
   */
  static boolean currentRowStays(Frame frame, boolean inputInFrames) {
    return frame.withCurrentRow() && inputInFrames && frame.endsAtPreviousRow();
  }
}
