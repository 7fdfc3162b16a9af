package io.windrow.aggregator;

import static java.util.Objects.requireNonNull;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.execution.frame.FramePlace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rows from a position up to the next bucket of its level. Neither it nor its state ever
 * changes.
 *
 * @param state the growing accumulators over its rows, or null if it keeps none
 * @param parts the buckets of the level below; none on the lowest level
 * @param stateBytes the heap that the state takes, which is also what a merge has to read
 * @param bytes the heap that it takes with all its parts
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Bucket(
    FramePlace start,
    long rows,
    Accumulator @Nullable [] state,
    List<Bucket> parts,
    long stateBytes,
    long bytes) {
  private static final int OWN_BYTES = 112;

  static Bucket of(
      FramePlace start,
      long rows,
      Accumulator @Nullable [] state,
      List<Bucket> parts,
      long largestState) {
    long stateBytes = 0;
    for (int i = 0; state != null && i < state.length; i++) {
      stateBytes += ((Mergeable) state[i]).footprint();
    }
    long bytes = OWN_BYTES + parts.stream().mapToLong(Bucket::bytes).sum();
    return stateBytes > largestState
        ? new Bucket(start, rows, null, parts, 0, bytes)
        : new Bucket(start, rows, state, parts, stateBytes, bytes + stateBytes);
  }

  /** Adds its rows to the accumulators of the rows before it. */
  void mergeInto(Accumulator[] accumulators) {
    for (int i = 0; i < accumulators.length; i++) {
      ((Mergeable) accumulators[i]).merge(requireNonNull(state)[i]);
    }
  }

  /** Where one of its parts ends, given where it ends itself. */
  FramePlace endOf(int part, FramePlace end) {
    return part + 1 < parts.size() ? parts.get(part + 1).start() : end;
  }
}
