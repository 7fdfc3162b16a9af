package io.windrow.storage.segment;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongArrays;
import org.jspecify.annotations.Nullable;

/**
 * Goes through a tail by key. It sorts the keys in ranges of hashes that grow, so one step of a
 * scan sorts about as many as it reads.
 */
final class TailKeys implements Layer.Keys {
  private static final long SLOTS_IN_FIRST_RANGE = 2_048;

  private final Tail tail;
  private long nextHash;
  private long width;
  private LongArrayList sorted = new LongArrayList(0);
  private int index = -1;
  private @Nullable HashedKey key;

  TailKeys(Tail tail, HashedKey first) {
    this.tail = tail;
    nextHash = first.hash();
    width = (SLOTS_IN_FIRST_RANGE << Integer.SIZE) / tail.capacity();
    do {
      nextKey();
    } while (key != null && key.compareTo(first) < 0);
  }

  @Override
  public @Nullable HashedKey key() {
    return key;
  }

  @Override
  public Layer.Cursor entries() {
    return new TailCursor(tail, (int) sorted.getLong(index));
  }

  @Override
  public void nextKey() {
    index++;
    while (index == sorted.size() && nextHash <= Integer.MAX_VALUE) {
      sorted = tail.slotsBetween(nextHash, nextHash + width - 1);
      sort();
      index = 0;
      nextHash += width;
      width *= 4;
    }
    key = index < sorted.size() ? tail.key(sorted.getLong(index)) : null;
  }

  private void sort() {
    long[] slots = sorted.elements();
    LongArrays.radixSort(slots, 0, sorted.size());
    int from = 0;
    for (int to = 1; to <= sorted.size(); to++) {
      if (to == sorted.size() || slots[to] >> Integer.SIZE != slots[from] >> Integer.SIZE) {
        if (to - from > 1) {
          LongArrays.quickSort(slots, from, to, (a, b) -> tail.key(a).compareTo(tail.key(b)));
        }
        from = to;
      }
    }
  }
}
