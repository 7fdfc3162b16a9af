package io.windrow.execution.known;

import com.google.common.math.IntMath;
import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.row.RowWriter;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.Aggregator;
import it.unimi.dsi.fastutil.objects.ObjectArrayList;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * A frame as the rows at its edges and a few buckets of a binary tree between them. A bucket is
 * built when a frame needs it, and again after a row in it has come or gone.
 */
final class BucketTree extends Holder {
  private static final int LEAF_ROWS = 8;

  private final boolean merges;
  private final Accumulator[] total;

  /** The root is 1, and the children of a bucket are twice its number and one more. */
  private final ObjectArrayList<Accumulator @Nullable []> buckets = new ObjectArrayList<>();

  /** Unless it {@code merges}, it has no buckets and scans each frame. */
  BucketTree(Aggregator aggregator, boolean merges, Tuple tuple) {
    super(aggregator, tuple);
    this.merges = merges;
    total = aggregator.newGrowing();
  }

  @Override
  Pass start(Sweep sweep, Reaches reaches) {
    return new Tree(sweep, reaches);
  }

  private static void merge(Accumulator[] into, Accumulator[] later) {
    for (int i = 0; i < into.length; i++) {
      ((Mergeable) into[i]).merge(later[i]);
    }
  }

  private final class Tree implements Pass {
    private final Sweep sweep;
    private final Reaches reaches;
    private final Sweep.Sight sight;
    private final int leaves;
    private final BitSet built = new BitSet();

    Tree(Sweep sweep, Reaches reaches) {
      this.sweep = sweep;
      this.reaches = reaches;
      sight = sweep.sight();
      leaves = IntMath.ceilingPowerOfTwo(1 + sweep.size / LEAF_ROWS);
      buckets.size(Math.max(buckets.size(), merges ? 2 * leaves : 0));
    }

    @Override
    public int[] order() {
      return sweep.byMoment;
    }

    /** A bucket is built only if those below it are. */
    private void flipped(int place) {
      for (int node = leaves + place / LEAF_ROWS; built.get(node); node >>= 1) {
        built.clear(node);
      }
    }

    @Override
    public void write(int asker, boolean withCurrentRow, long time, RowWriter out) {
      sight.moveTo(asker, this::flipped);
      Aggregator.reset(total);
      int from = reaches.from[asker];
      int to = reaches.to[asker];
      if (merges && to - from >= 3 * LEAF_ROWS) {
        int leaf = (from + LEAF_ROWS - 1) / LEAF_ROWS;
        feed(sweep, sight.seen, from, leaf * LEAF_ROWS, aggregator.add(), total);
        for (int end = to / LEAF_ROWS; leaf < end; ) {
          int width =
              Integer.highestOneBit(Math.min(end - leaf, Integer.lowestOneBit(leaves + leaf)));
          merge(total, bucket((leaves + leaf) / width));
          leaf += width;
        }
        from = leaf * LEAF_ROWS;
      }
      feed(sweep, sight.seen, from, to, aggregator.add(), total);
      if (withCurrentRow) {
        feedCurrent(aggregator.add(), total);
      }
      aggregator.write(total, time, out);
    }

    private Accumulator[] bucket(int node) {
      Accumulator[] bucket = buckets.get(node);
      if (bucket == null) {
        bucket = aggregator.newGrowing();
        buckets.set(node, bucket);
      }
      if (!built.get(node)) {
        Aggregator.reset(bucket);
        if (node >= leaves) {
          int first = (node - leaves) * LEAF_ROWS;
          feed(sweep, sight.seen, first, first + LEAF_ROWS, aggregator.add(), bucket);
        } else {
          merge(bucket, bucket(2 * node));
          merge(bucket, bucket(2 * node + 1));
        }
        built.set(node);
      }
      return bucket;
    }
  }
}
