package io.windrow.core.timeline;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A key's rows in one index: a skiplist, ordered by (time, arrival), whose nodes are chunks of
 * encoded rows. One thread writes, and any number read without locks.
 *
 * <p>A node holds the rows from its bound up to the next node's bound. A split links the new node
 * before it shrinks the old chunk, and a reader takes a chunk before it looks at the link, so a
 * reader always finds every row that was there when it started.
 */
public final class Timeline {
  /** A late row copies its chunk, and a seek steps over chunks. This balances the two. */
  private static final int CHUNK_BYTES = 8 << 10;

  private static final int MOST_LEVELS = 12;
  private static final int NODE_BYTES = 104;
  private static final Node[] NO_LINKS = {};
  private static final VarHandle LINK = MethodHandles.arrayElementVarHandle(Node[].class);

  private static final class Node {
    final long time;
    final long arrival;
    volatile Chunk chunk;

    /** The head has none until the timeline outgrows one chunk. */
    volatile Node[] links;

    Node(long time, long arrival, Chunk chunk, Node[] links) {
      this.time = time;
      this.arrival = arrival;
      this.chunk = chunk;
      this.links = links;
    }

    @Nullable Node next(int level) {
      Node[] all = links;
      return level < all.length ? (Node) LINK.getAcquire(all, level) : null;
    }

    void link(int level, @Nullable Node next) {
      LINK.setRelease(links, level, next);
    }

    boolean startsAtOrBefore(long otherTime, long otherArrival) {
      return Place.compare(time, arrival, otherTime, otherArrival) <= 0;
    }
  }

  private final Node head = new Node(Long.MIN_VALUE, Long.MIN_VALUE, Chunk.EMPTY, NO_LINKS);
  private volatile long size;
  private long footprint = NODE_BYTES;

  public long size() {
    return size;
  }

  /** The bytes of heap that it takes. For the writer only. */
  public long footprint() {
    return footprint;
  }

  /** The last node, at this level or above, whose bound is at or before the position. */
  private Node floor(long time, long arrival, int lowestLevel) {
    Node node = head;
    for (int level = head.links.length - 1; level >= lowestLevel; level--) {
      for (Node next = node.next(level);
          next != null && next.startsAtOrBefore(time, arrival);
          next = node.next(level)) {
        node = next;
      }
    }
    return node;
  }

  /**
   * Adds a row, unless one is at its position already. Arrivals are above {@code Long.MIN_VALUE}.
   */
  public boolean insert(long time, long arrival, byte[] data, int at) {
    Node node = floor(time, arrival, 0);
    Chunk chunk = node.chunk;
    int count = chunk.count();
    boolean isLast =
        count == 0
            || Place.compare(chunk.time(count - 1), chunk.arrival(count - 1), time, arrival) < 0;
    int place = isLast ? count : chunk.rank(count, time, arrival, false);
    if (!isLast && chunk.time(place) == time && chunk.arrival(place) == arrival) {
      return false;
    }
    int rowBytes = Chunk.bytesFor(data, at);
    int needed = chunk.usedBytes() + rowBytes;
    if (isLast && needed <= chunk.bytes.length) {
      chunk.append(time, arrival, data, at);
    } else if (isLast && count > 0 && needed > CHUNK_BYTES) {
      // Rows that come in order leave full chunks behind, and a long timeline starts each at full
      // size.
      Chunk next = new Chunk(Math.max(rowBytes, node.next(0) == null ? CHUNK_BYTES : 0));
      next.append(time, arrival, data, at);
      addNode(next);
    } else {
      Chunk changed =
          new Chunk(
              isLast
                  ? Math.max(needed, Math.min(CHUNK_BYTES, needed + chunk.usedBytes() / 2))
                  : needed);
      changed.append(chunk, 0, place);
      changed.append(time, arrival, data, at);
      changed.append(chunk, place, count);
      if (needed > CHUNK_BYTES && count > 0) {
        addNode(changed.slice((count + 1) / 2, count + 1));
        changed = changed.slice(0, (count + 1) / 2);
      }
      replace(node, changed);
    }
    resize(1);
    return true;
  }

  private void addNode(Chunk chunk) {
    int levels =
        Math.min(
            MOST_LEVELS,
            1 + Integer.numberOfTrailingZeros(ThreadLocalRandom.current().nextInt()) / 2);
    if (head.links.length < levels) {
      head.links = Arrays.copyOf(head.links, levels);
    }
    Node node = new Node(chunk.time(0), chunk.arrival(0), chunk, new Node[levels]);
    for (int level = 0; level < levels; level++) {
      Node before = floor(node.time, node.arrival - 1, level);
      node.link(level, before.next(level));
      before.link(level, node);
    }
    footprint += NODE_BYTES + chunk.bytes.length;
  }

  @SuppressWarnings("ReferenceEquality")
  private void replace(Node node, Chunk chunk) {
    footprint += chunk.bytes.length - node.chunk.bytes.length;
    node.chunk = chunk;
    if (chunk.count() == 0 && node != head) {
      for (int level = node.links.length - 1; level >= 0; level--) {
        floor(node.time, node.arrival - 1, level).link(level, node.next(level));
      }
      footprint -= NODE_BYTES;
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // there is one writer
  private void resize(long by) {
    size += by;
  }

  /** Gives up the room that the newest chunk keeps for more rows. */
  public void trim() {
    Node last = floor(Long.MAX_VALUE, Long.MAX_VALUE, 0);
    replace(last, last.chunk.slice(0, last.chunk.count()));
  }

  /** Removes the row at a position, if there is one. */
  public boolean remove(long time, long arrival) {
    Node node = floor(time, arrival, 0);
    Chunk chunk = node.chunk;
    int count = chunk.count();
    int place = chunk.rank(count, time, arrival, false);
    if (place == count || chunk.time(place) != time || chunk.arrival(place) != arrival) {
      return false;
    }
    Chunk changed = new Chunk(chunk.usedBytes() - Chunk.bytesFor(chunk.bytes, chunk.offset(place)));
    changed.append(chunk, 0, place);
    changed.append(chunk, place + 1, count);
    replace(node, changed);
    resize(-1);
    return true;
  }

  /**
   * Removes all rows before a position, a chunk at a time. Returns where the first of them was, if
   * any.
   */
  public Optional<Place> removeBefore(Place place) {
    Place first = null;
    for (Node node = head;
        node != null && node.startsAtOrBefore(place.time(), place.arrival());
        node = node.next(0)) {
      Chunk chunk = node.chunk;
      int gone = chunk.rank(chunk.count(), place.time(), place.arrival(), false);
      if (gone > 0) {
        first = first == null ? new Place(chunk.time(0), chunk.arrival(0)) : first;
        replace(node, chunk.slice(gone, chunk.count()));
        resize(-gone);
      }
    }
    return Optional.ofNullable(first);
  }

  /**
   * The position of the {@code n}th newest row, or the very first position if there are no more
   * than that.
   */
  public Place newest(long n) {
    Cursor cursor = new Cursor(Place.FIRST, Effort.UNBOUNDED);
    long left = n;
    for (boolean found = size > n && cursor.seekAtOrBefore(Long.MAX_VALUE, Long.MAX_VALUE);
        found;
        found = cursor.previous()) {
      if (cursor.row + 1 >= left) {
        cursor.row -= (int) left - 1;
        return new Place(cursor.time(), cursor.arrival());
      }
      left -= cursor.row + 1;
      cursor.row = 0;
    }
    return Place.FIRST;
  }

  /** A cursor over the rows at or after {@code first}. */
  public RowCursor cursor(Place first) {
    return cursor(first, Effort.UNBOUNDED);
  }

  public RowCursor cursor(Place first, Effort effort) {
    return new Cursor(first, effort);
  }

  /** It steps from chunk to chunk by a new search, so splits and removals cannot mislead it. */
  private final class Cursor implements RowCursor {
    private final Place first;
    private final Effort effort;
    private Chunk chunk = Chunk.EMPTY;
    private @Nullable Node after;
    private int count;
    private int lowest;
    private int row;

    Cursor(Place first, Effort effort) {
      this.first = first;
      this.effort = effort;
    }

    /** Takes the chunk that holds the position, and returns its node. */
    private Node enter(long time, long arrival) {
      Node node = floor(time, arrival, 0);
      while (true) {
        chunk = node.chunk;
        count = chunk.count();
        Node next = node.next(0);
        if (next == null || !next.startsAtOrBefore(time, arrival)) {
          after = next;
          boolean allVisible =
              count == 0
                  || Place.compare(chunk.time(0), chunk.arrival(0), first.time(), first.arrival())
                      >= 0;
          lowest = allVisible ? 0 : chunk.rank(count, first.time(), first.arrival(), false);
          return node;
        }
        node = next;
      }
    }

    @Override
    public boolean seekAtOrBefore(long time, long arrival) {
      long wantedTime = time;
      long wantedArrival = arrival;
      while (true) {
        Node node = enter(wantedTime, wantedArrival);
        row = chunk.rank(count, wantedTime, wantedArrival, true) - 1;
        if (row >= lowest || node.startsAtOrBefore(first.time(), first.arrival())) {
          return row >= lowest;
        }
        wantedTime = node.time;
        wantedArrival = node.arrival - 1;
      }
    }

    @Override
    public boolean seekAtOrAfter(long time, long arrival) {
      boolean hidden = Place.compare(time, arrival, first.time(), first.arrival()) < 0;
      long wantedTime = hidden ? first.time() : time;
      long wantedArrival = hidden ? first.arrival() : arrival;
      while (true) {
        enter(wantedTime, wantedArrival);
        row = chunk.rank(count, wantedTime, wantedArrival, false);
        if (row < count || after == null) {
          return row < count;
        }
        wantedTime = after.time;
        wantedArrival = after.arrival;
      }
    }

    @Override
    public boolean previous() {
      if (row > lowest) {
        row--;
        return true;
      }
      effort.pass(count);
      return seekAtOrBefore(time(), arrival() - 1);
    }

    @Override
    public boolean next() {
      if (row + 1 < count) {
        row++;
        return true;
      }
      effort.pass(count);
      return seekAtOrAfter(time(), arrival() + 1);
    }

    @Override
    public long time() {
      return chunk.time(row);
    }

    @Override
    public long arrival() {
      return chunk.arrival(row);
    }

    @Override
    public byte[] data() {
      return chunk.bytes;
    }

    @Override
    public int offset() {
      return chunk.offset(row);
    }
  }
}
