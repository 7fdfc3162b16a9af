package io.windrow.storage.segment;

import io.windrow.core.row.ByteSink;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Makes a segment of entries, blocks and slabs that come in order. */
final class SegmentBuilder {
  private final List<Slab> slabs = new ArrayList<>();
  private final BlockEncoder encoder = new BlockEncoder();

  /** It doubles to just under a region of the collector. */
  private final ByteSink blocks = new ByteSink(1_023);

  private final IntArrayList hashes = new IntArrayList();
  private final IntArrayList offsets = new IntArrayList();
  private HashedKey key = HashedKey.FIRST;
  private long leastArrival = Long.MAX_VALUE;
  private long greatestArrival = Long.MIN_VALUE;
  private long leastInBlock = Long.MAX_VALUE;
  private long greatestInBlock = Long.MIN_VALUE;
  private long written;

  /**
   * Whether it has written so many bytes, not counting the slabs that it has adopted, and could end
   * here without leaving a small slab.
   */
  boolean hasWritten(long bytes) {
    return written >= bytes + Slab.FULL_BYTES
        || (written + slabBytes() >= bytes && slabBytes() >= Slab.FULL_BYTES / 32 * 31);
  }

  @SuppressWarnings("ReferenceEquality") // a key's entries come with one object
  void add(HashedKey of, Layer.Cursor entry) {
    if (of != key || encoder.isFull()) {
      endBlock();
      key = of;
    }
    encoder.add(entry);
    leastInBlock = Math.min(leastInBlock, entry.arrival());
    greatestInBlock = Math.max(greatestInBlock, entry.arrival());
  }

  void copy(Slab source, int block) {
    endBlock();
    int length = source.offset(block + 1) - source.offset(block);
    startBlock(
        source.hash(block), length, source.totals.leastArrival(), source.totals.greatestArrival());
    blocks.put(source.bytes, source.offset(block), length);
  }

  void adopt(Slab slab) {
    endBlock();
    endSlab();
    slabs.add(slab);
  }

  private void endBlock() {
    if (!encoder.isEmpty()) {
      startBlock(key.hash(), encoder.bytes(key), leastInBlock, greatestInBlock);
      encoder.finish(key, blocks);
      leastInBlock = Long.MAX_VALUE;
      greatestInBlock = Long.MIN_VALUE;
    }
  }

  private int slabBytes() {
    return blocks.size() + hashes.size() * Slab.DIRECTORY_ENTRY_BYTES + Slab.FOOTER_BYTES;
  }

  private void startBlock(int hash, int length, long least, long greatest) {
    if (slabBytes() + Slab.DIRECTORY_ENTRY_BYTES + length > Slab.FULL_BYTES) {
      endSlab();
    }
    hashes.add(hash);
    offsets.add(blocks.size());
    leastArrival = Math.min(leastArrival, least);
    greatestArrival = Math.max(greatestArrival, greatest);
  }

  /**
   * An array over half a region gets a whole one, so a slab that would waste much of it is cut in
   * two.
   */
  private void endSlab() {
    int count = hashes.size();
    boolean wasteful = slabBytes() > Slab.FULL_BYTES / 2 && slabBytes() < Slab.FULL_BYTES / 8 * 7;
    offsets.add(blocks.size());
    write(0, wasteful ? count / 2 : 0);
    write(wasteful ? count / 2 : 0, count);
    blocks.clear();
    hashes.clear();
    offsets.clear();
    leastArrival = Long.MAX_VALUE;
    greatestArrival = Long.MIN_VALUE;
  }

  private void write(int from, int to) {
    if (from < to) {
      Slab slab =
          Slab.of(
              blocks.data(),
              hashes.subList(from, to),
              offsets.subList(from, to + 1),
              leastArrival,
              greatestArrival);
      slabs.add(slab);
      written += slab.bytes.length;
    }
  }

  /** Empty if nothing was added. */
  Optional<Segment> finish() {
    endBlock();
    endSlab();
    return slabs.isEmpty() ? Optional.empty() : Optional.of(new Segment(slabs));
  }
}
