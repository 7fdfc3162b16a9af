package io.windrow.storage.segment;

import io.windrow.core.timeline.Place;

/** The entries in a run of blocks of one key. It decodes only the blocks that it enters. */
final class SegmentCursor implements Layer.Cursor {
  private final Segment segment;
  private final int first;
  private final int end;
  private int number = -1;

  @SuppressWarnings("NullAway.Init") // the first seek sets it
  private Block block;

  private int entry;

  SegmentCursor(Segment segment, int first, int end) {
    this.segment = segment;
    this.first = first;
    this.end = end;
  }

  /** The block that it is in. */
  int block() {
    return number;
  }

  private void enter(int wanted) {
    if (wanted != number) {
      int slab = segment.slabOf(wanted);
      block =
          new Block(
              segment.slab(slab).bytes, segment.slab(slab).offset(wanted - segment.start(slab)));
      number = wanted;
    }
  }

  private Place startOf(int wanted) {
    int slab = segment.slabOf(wanted);
    int inSlab = wanted - segment.start(slab);
    return new Place(segment.slab(slab).time(inSlab), segment.slab(slab).arrival(inSlab));
  }

  /** The last block that starts at or before the place, or the one before the first. */
  private int floor(long time, long arrival) {
    int low = first - 1;
    int high = end - 1;
    // Most requests are for now, so the last block is tried first.
    for (int middle = high; low < high; middle = (low + high + 1) >>> 1) {
      Place start = startOf(middle);
      if (Place.compare(start.time(), start.arrival(), time, arrival) <= 0) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  @Override
  public boolean seekAtOrBefore(long time, long arrival) {
    int found = floor(time, arrival);
    if (found < first) {
      return false;
    }
    enter(found);
    entry = block.rank(time, arrival, true) - 1;
    return true;
  }

  @Override
  public boolean seekAtOrAfter(long time, long arrival) {
    enter(Math.max(first, floor(time, arrival)));
    entry = block.rank(time, arrival, false) - 1;
    return next();
  }

  @Override
  public boolean previous() {
    if (entry == 0) {
      if (number == first) {
        return false;
      }
      enter(number - 1);
      entry = block.count;
    }
    entry--;
    return true;
  }

  @Override
  public boolean next() {
    if (entry + 1 == block.count) {
      if (number + 1 == end) {
        return false;
      }
      enter(number + 1);
      entry = -1;
    }
    entry++;
    return true;
  }

  @Override
  public Place boundOfNewest(long entries) {
    long blocks = entries / Block.MOST_ENTRIES;
    return blocks >= end - first
        ? Place.FIRST
        : blocks == 0 ? Place.LAST : startOf(end - (int) blocks);
  }

  @Override
  public boolean isTombstone() {
    return block.offsets[entry] == Block.TOMBSTONE;
  }

  @Override
  public long time() {
    return block.times[entry];
  }

  @Override
  public long arrival() {
    return block.arrivals[entry];
  }

  @Override
  public byte[] data() {
    return block.rows;
  }

  @Override
  public int offset() {
    return block.offsets[entry];
  }
}
