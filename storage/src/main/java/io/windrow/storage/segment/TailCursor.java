package io.windrow.storage.segment;

import io.windrow.core.row.Bytes;
import io.windrow.core.timeline.Place;

/** The entries of one key in a {@link Tail}. It passes over those that are void. */
final class TailCursor implements Layer.Cursor {
  private final Tail tail;
  private final int head;
  private int node;
  private byte[] bytes;
  private int entry;

  TailCursor(Tail tail, int head) {
    this.tail = tail;
    this.head = head;
    bytes = tail.bytes();
  }

  /** The oldest node that compares with the place as at least {@code least}, or the head. */
  private int search(long time, long arrival, int least) {
    int found = head;
    for (int level = Tail.LEVELS - 1; level >= 0; level--) {
      for (int next = tail.cell(found + Tail.LINKS + level);
          next != 0 && tail.compare(next, time, arrival) >= least;
          next = tail.cell(found + Tail.LINKS + level)) {
        found = next;
      }
    }
    return found;
  }

  /** Moves to a node, and on along the link until one is not void. */
  private boolean moveTo(int first, int link) {
    for (node = first; node != 0; node = tail.cell(node + link)) {
      entry = tail.cell(node + Tail.ENTRY);
      bytes = tail.bytes();
      if (bytes[entry] != Tail.VOID) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean seekAtOrBefore(long time, long arrival) {
    boolean found = moveTo(tail.cell(search(time, arrival, 1) + Tail.LINKS), Tail.LINKS);
    // The writer may have put a later entry behind the node that the search ended at.
    while (found && Place.compare(time(), arrival(), time, arrival) > 0) {
      found = previous();
    }
    return found;
  }

  @Override
  public boolean seekAtOrAfter(long time, long arrival) {
    int found = search(time, arrival, 0);
    return found != head && moveTo(found, Tail.NEWER);
  }

  @Override
  public boolean previous() {
    return moveTo(tail.cell(node + Tail.LINKS), Tail.LINKS);
  }

  @Override
  public boolean next() {
    return moveTo(tail.cell(node + Tail.NEWER), Tail.NEWER);
  }

  @Override
  public Place boundOfNewest(long entries) {
    return tail.cell(head + Tail.NODES) <= entries ? Place.FIRST : Place.LAST;
  }

  @Override
  public boolean isTombstone() {
    return bytes[entry] == Tail.TOMBSTONE;
  }

  @Override
  public long time() {
    return Bytes.getLong(bytes, entry + Tail.TIME_AT);
  }

  @Override
  public long arrival() {
    return Bytes.getLong(bytes, entry + Tail.ARRIVAL_AT);
  }

  @Override
  public byte[] data() {
    return bytes;
  }

  @Override
  public int offset() {
    return entry + Tail.ROW_AT;
  }
}
