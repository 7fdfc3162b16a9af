package io.windrow.storage.segment;

import io.windrow.core.timeline.Effort;
import io.windrow.core.timeline.Expiry;
import io.windrow.core.timeline.Place;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Merges neighbouring segments into one, and leaves out what is deleted, truncated or expired.
 * After each step, the output so far and the rests of the inputs hold the same rows as the inputs
 * did, so they can take their place, and the merge never needs more room than one step.
 */
final class Merge {

  /** With the oldest segment among the inputs, a tombstone has nothing left to delete. */
  private final boolean dropsTombstones;

  private List<Segment> standing;
  private List<Segment> inputs;
  private @Nullable Segment output;
  private Expiry expiry = Expiry.NEVER;

  Merge(List<Segment> inputs, boolean dropsTombstones) {
    this.inputs = inputs;
    standing = inputs;
    this.dropsTombstones = dropsTombstones;
  }

  /** The segments that stand for the inputs in the index. The index's lock guards them. */
  List<Segment> standing() {
    return standing;
  }

  /** Has the results of the last step stand for them. */
  List<Segment> stand() {
    standing = Stream.concat(Stream.ofNullable(output), inputs.stream()).toList();
    return standing;
  }

  boolean isDone() {
    return inputs.isEmpty();
  }

  /**
   * Writes about so many bytes. It drops the rows that arrived before {@code floor}, and those that
   * {@code ttl} hides.
   */
  void step(long floor, Expiry ttl, long bytes) {
    expiry = ttl;
    SegmentBuilder out = new SegmentBuilder();
    if (output != null) {
      output.slabs().forEach(out::adopt);
    }
    List<SegmentKeys> sources =
        inputs.stream().map(input -> input.keysFrom(HashedKey.FIRST)).toList();
    MergedKeys<SegmentKeys> keys = new MergedKeys<>(sources);
    Place cut = null;
    for (HashedKey key = keys.least(); key != null && cut == null; key = keys.least()) {
      if (out.hasWritten(bytes)) {
        cut = Place.FIRST;
      } else if (keys.holders().size() > 1 || !takeAsItIs(keys, floor, out)) {
        cut = mergeKey(key, keys, floor, out, bytes);
      }
    }
    List<Segment> rests = new ArrayList<>();
    for (SegmentKeys source : sources) {
      source
          .rest(cut != null && keys.holders().contains(source) ? cut : Place.FIRST)
          .ifPresent(rests::add);
    }
    inputs = rests;
    output = out.finish().orElse(null);
  }

  /**
   * A slab or a block that loses nothing and meets nothing is not decoded. No snapshot writes such
   * a slab again.
   */
  private boolean takeAsItIs(MergedKeys<SegmentKeys> keys, long floor, SegmentBuilder out) {
    SegmentKeys only = keys.holders().get(0);
    Slab slab = only.slab();
    int block = only.inSlab();
    if (slab.totals.leastArrival() < floor) {
      return false;
    }
    HashedKey following = keys.following();
    if (block == 0
        && slab.bytes.length >= Slab.FULL_BYTES / 4
        && (following == null || slab.compare(slab.blocks - 1, following) < 0)
        && !loses(slab.totals.tombstones(), Long.MAX_VALUE, slab.totals.oldestTime())) {
      out.adopt(slab);
      only.nextSlab();
      return true;
    }
    if (loses(slab.tombstones(block), only.mostEntries(), slab.time(block))) {
      return false;
    }
    out.copy(slab, block);
    only.nextBlock();
    return true;
  }

  private boolean loses(long tombstones, long rowsOfKey, long oldestTime) {
    return (dropsTombstones && tombstones > 0) || expiry.hidesAny(rowsOfKey, oldestTime);
  }

  /** Returns the place at which the step was full, or null if the key is through. */
  private @Nullable Place mergeKey(
      HashedKey key, MergedKeys<SegmentKeys> keys, long floor, SegmentBuilder out, long bytes) {
    MergedEntries entries = keys.entries();
    // A row that has expired by count stays so whatever the newer layers hold, since a delete
    // first gives each such row a tombstone.
    Place first =
        expiry.never()
            ? Place.FIRST
            : new KeyCursor(entries, floor, expiry, Effort.UNBOUNDED).firstVisible();
    for (boolean found = entries.seek(Long.MIN_VALUE, Long.MIN_VALUE, true);
        found;
        found = entries.step(true)) {
      if (out.hasWritten(bytes)) {
        return new Place(entries.time(), entries.arrival());
      }
      boolean stays =
          entries.entry().isTombstone()
              ? !dropsTombstones
              : Place.compare(entries.time(), entries.arrival(), first.time(), first.arrival())
                  >= 0;
      if (stays && !entries.cancels() && entries.arrival() >= floor) {
        out.add(key, entries.entry());
      }
    }
    keys.nextKey();
    return null;
  }
}
