package io.windrow.storage.segment;

import io.windrow.core.timeline.Place;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Goes through a segment by key. A merge also moves it by block and by slab. */
final class SegmentKeys implements Layer.Keys {
  private final Segment segment;
  private int block;
  private int slab;
  private @Nullable HashedKey key;

  /** The block after the key's last. */
  private int keyEnd;

  SegmentKeys(Segment segment, int block) {
    this.segment = segment;
    moveTo(block);
  }

  private void moveTo(int next) {
    block = next;
    slab = segment.slabOf(next);
    if (next == segment.blocks()) {
      key = null;
    } else if (next >= keyEnd) {
      key = slab().key(inSlab());
      keyEnd = segment.endOf(key, next);
    }
  }

  @Override
  public @Nullable HashedKey key() {
    return key;
  }

  /** Those of the key from the current block on. */
  @Override
  public SegmentCursor entries() {
    return new SegmentCursor(segment, block, keyEnd);
  }

  /** At least the number of those entries. */
  long mostEntries() {
    return slab().entries(inSlab()) + (keyEnd - block - 1L) * Block.MOST_ENTRIES;
  }

  Slab slab() {
    return segment.slab(slab);
  }

  /** The number of the current block in its slab. */
  int inSlab() {
    return block - segment.start(slab);
  }

  @Override
  public void nextKey() {
    moveTo(keyEnd);
  }

  void nextBlock() {
    moveTo(block + 1);
  }

  void nextSlab() {
    moveTo(segment.start(slab + 1));
  }

  /** The entries from a place in the current key on. Only the slab that is cut is written anew. */
  Optional<Segment> rest(Place from) {
    SegmentBuilder out = new SegmentBuilder();
    if (key != null && !from.equals(Place.FIRST)) {
      SegmentCursor entries = entries();
      boolean found = entries.seekAtOrAfter(from.time(), from.arrival());
      int next = found ? entries.block() + 1 : keyEnd;
      for (; found && entries.block() < next; found = entries.next()) {
        out.add(key, entries);
      }
      moveTo(next);
    }
    for (; key != null && inSlab() > 0; nextBlock()) {
      out.copy(slab(), inSlab());
    }
    for (; key != null; nextSlab()) {
      out.adopt(slab());
    }
    return out.finish();
  }
}
