package io.windrow.storage.segment;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Entries in the order of (key, time, arrival), in slabs. Its blocks are numbered through.
 * Immutable.
 */
final class Segment implements Layer {
  private final Slab[] slabs;
  private final int[] firstHashes;

  /** The number of each slab's first block, and then the number of all blocks. */
  private final int[] starts;

  private final Totals totals;

  /** There is at least one slab. */
  Segment(List<Slab> slabs) {
    this.slabs = slabs.toArray(Slab[]::new);
    firstHashes = slabs.stream().mapToInt(slab -> slab.hash(0)).toArray();
    starts = new int[slabs.size() + 1];
    Totals sum = Totals.NONE;
    for (int i = 0; i < slabs.size(); i++) {
      starts[i + 1] = starts[i] + this.slabs[i].blocks;
      sum = sum.plus(this.slabs[i].totals);
    }
    totals = sum;
  }

  List<Slab> slabs() {
    return List.of(slabs);
  }

  @Override
  public Totals totals() {
    return totals;
  }

  int blocks() {
    return starts[slabs.length];
  }

  /** The number of the slab that has a block. */
  int slabOf(int block) {
    int found = Arrays.binarySearch(starts, block);
    return found >= 0 ? found : -found - 2;
  }

  Slab slab(int number) {
    return slabs[number];
  }

  int start(int slab) {
    return starts[slab];
  }

  private int compare(int block, HashedKey key) {
    int slab = slabOf(block);
    return slabs[slab].compare(block - starts[slab], key);
  }

  /** The first block whose key is not before this one. */
  private int firstOf(HashedKey key) {
    int slab = 0;
    for (int high = slabs.length - 1; slab < high; ) {
      int middle = (slab + high + 1) >>> 1;
      if (firstHashes[middle] < key.hash()) {
        slab = middle;
      } else {
        high = middle - 1;
      }
    }
    return skip(starts[slab] + slabs[slab].firstWithHash(key.hash()), key, 0);
  }

  /** The block after those of a key, given one of them. */
  int endOf(HashedKey key, int block) {
    return skip(block + 1, key, 1);
  }

  /** The first block from here on that compares as at least {@code least}. Most are near. */
  private int skip(int from, HashedKey key, int least) {
    int low = from;
    int high = from;
    for (int stride = 1; high < blocks() && compare(high, key) < least; stride *= 2) {
      low = high + 1;
      high = Math.min(blocks(), high + stride);
    }
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (compare(middle, key) < least) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  @Override
  public @Nullable SegmentCursor open(HashedKey key) {
    int first = firstOf(key);
    return first < blocks() && compare(first, key) == 0
        ? new SegmentCursor(this, first, endOf(key, first))
        : null;
  }

  @Override
  public SegmentKeys keysFrom(HashedKey first) {
    return new SegmentKeys(this, firstOf(first));
  }
}
