package io.windrow.execution.known;

import io.windrow.core.row.RowLayout;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.frame.Aggregator;
import java.util.List;

/**
 * The code for a frame out of which rows have to be left. Its aggregates are split by what their
 * states can do, so that a slow one does not slow down the others.
 *
 * @param results for each of the frame's results in turn, the part that has it
 */
public record KnownFrame(List<Part> parts, List<Integer> results) {
  /** Some of the aggregates, and the row of their results. */
  public record Part(Aggregator aggregator, RowLayout layout, Way way) {}

  /** How a part gets from the frame of one row to that of the next. */
  public sealed interface Way {}

  /** It merges buckets of rows, and builds again those in which a row has come or gone. */
  public record Merge() implements Way {}

  /**
   * It adds and takes back single rows. Where most rows are late that costs more than buckets,
   * which it then uses if its states {@code areSmall}.
   */
  public record Retract(Feeder add, Feeder remove, boolean areSmall) implements Way {}

  /**
   * It starts afresh for each row, because an argument reads that row or its state can do no other.
   */
  public record Rescan() implements Way {}
}
