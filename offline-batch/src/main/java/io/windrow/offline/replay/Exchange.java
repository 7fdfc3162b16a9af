package io.windrow.offline.replay;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Key;
import io.windrow.core.row.KeyWriter;
import io.windrow.core.row.RowWriter;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.FrameSlider;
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

  /**
   * Computes a batch's records, on any thread. A join leaves out NULL keys, which match nothing.
   */
  static Buckets route(Batch batch, int batchNumber, int input, Keyed keyed, boolean forJoin) {
    Tuple tuple = batch.newTuple();
    KeyWriter keys = new KeyWriter();
    RowWriter rows = new RowWriter(keyed.row().layout());
    ByteSink unsorted = new ByteSink(batch.size() * 48);
    int[] starts = new int[batch.size() + 1];
    int[] partitionOf = new int[batch.size()];
    for (int row = 0; row < batch.size(); row++) {
      batch.load(row, tuple);
      keys.clear();
      keyed.key().write(tuple, keys);
      if (!forJoin || !keys.hasNull()) {
        ByteSink key = keys.bytes();
        keyed.row().values().write(tuple, rows);
        Records.write(
            unsorted, keyed.time().of(tuple), Records.number(batchNumber, row), input, key, rows);
        partitionOf[row] = Key.hash(key.data(), 0, key.size()) >>> (Integer.SIZE - PARTITION_BITS);
      }
      starts[row + 1] = unsorted.size();
    }
    return Buckets.sort(unsorted.data(), starts, partitionOf, batch.size(), PARTITIONS);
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
