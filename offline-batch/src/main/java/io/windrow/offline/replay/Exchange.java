package io.windrow.offline.replay;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Key;
import io.windrow.core.row.KeyWriter;
import io.windrow.core.row.RowWriter;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.FrameSlider;
import io.windrow.execution.known.Known;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.Keyed;
import io.windrow.offline.spill.Pile;
import io.windrow.offline.spill.Scratch;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Brings the rows of each key together, in partitions by the key's hash. */
final class Exchange {
  /** The input of the flow's own rows, which get results. */
  static final int OWN = FrameSlider.CURRENT;

  /** The input of the rows of a union, or of a join's candidates. */
  static final int OTHER = OWN + 1;

  /**
   * With this many, 50 million rows make some 10 MB each. {@link Partitions} cuts those that are
   * too large.
   */
  private static final int PARTITION_BITS = 8;

  static final int PARTITIONS = 1 << PARTITION_BITS;

  private final Scratch scratch;
  private final @Nullable Pile[] partitions = new Pile[PARTITIONS];

  Exchange(Scratch scratch) {
    this.scratch = scratch;
  }

  /** What a step takes from the rows of a flow. */
  enum Use {
    /** NULL keys match nothing, so they stay behind. */
    JOIN,
    WINDOW,
    /** Only the rows that stand in the end count, so no moments go along. */
    STANDING;

    static Use of(BatchPlan.Step step) {
      return step instanceof BatchPlan.WindowStep window
          ? (window.looksAhead() ? STANDING : WINDOW)
          : JOIN;
    }
  }

  /** Computes a batch's records, on any thread. */
  static Buckets route(Batch batch, int batchNumber, int input, Keyed keyed, Use use) {
    Tuple tuple = batch.newTuple();
    KeyWriter keys = new KeyWriter();
    RowWriter rows = new RowWriter(keyed.row().layout());
    boolean wraps = batch.isTimed() && use != Use.STANDING;
    boolean dropsEnded = batch.isTimed() && use == Use.STANDING;
    ByteSink unsorted = new ByteSink(batch.size() * (wraps ? 80 : 48));
    int[] starts = new int[batch.size() + 1];
    int[] partitionOf = new int[batch.size()];
    for (int row = 0; row < batch.size(); row++) {
      batch.load(row, tuple);
      keys.clear();
      keyed.key().write(tuple, keys);
      if (!(use == Use.JOIN && keys.hasNull())
          && !(dropsEnded && Known.ends(tuple.data[0], tuple.offsets[0]))) {
        keyed.row().values().write(tuple, rows);
        Records.begin(
            unsorted,
            keyed.time().of(tuple),
            Records.number(batchNumber, row),
            input,
            keys.bytes());
        int envelope = wraps ? Known.open(unsorted, tuple.data[0], tuple.offsets[0]) : -1;
        rows.finish(unsorted);
        if (wraps) {
          Known.close(unsorted, envelope);
        }
        partitionOf[row] = partitionOf(keys.bytes());
      }
      starts[row + 1] = unsorted.size();
    }
    return Buckets.sort(unsorted.data(), starts, partitionOf, batch.size(), PARTITIONS);
  }

  static int partitionOf(ByteSink key) {
    return Key.hash(key.data(), 0, key.size()) >>> (Integer.SIZE - PARTITION_BITS);
  }

  /** Batches are added in the order in which tied rows come, and partitions keep that order. */
  void add(Buckets records) {
    records.appendTo(
        partition -> {
          if (partitions[partition] == null) {
            partitions[partition] = new Pile(scratch);
          }
          return partitions[partition];
        });
  }

  /** The partitions that have rows. */
  List<Pile> partitions() {
    return Arrays.stream(partitions).filter(Objects::nonNull).toList();
  }
}
