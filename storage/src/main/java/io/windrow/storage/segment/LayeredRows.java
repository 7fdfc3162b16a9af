package io.windrow.storage.segment;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.Expiry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Rows as some segments and a tail. One thread writes, merges run beside it, and readers take a
 * {@link #view} without a lock.
 */
public final class LayeredRows {
  /** With more than these the merges have fallen behind, and the writer helps them. */
  private static final int MOST_SEGMENTS = 20;

  /** The oldest segment comes first. Rows that arrived before {@code floor} are truncated. */
  private record State(
      List<Segment> segments, Tail tail, long floor, Totals totals, RowView view) {}

  private final Expiry expiry;
  private final BooleanSupplier countMayFall;
  private final Merging merging;
  private final Runnable onMerged;
  private volatile State state;

  // The lock guards these, and each change of the state.
  private final List<Merge> running = new ArrayList<>();
  private boolean closed;
  private boolean working;
  private boolean quiet;
  private boolean sweepDue;
  private boolean grownSinceSweep;
  private boolean lostRows;
  private Duration withGarbage = Duration.ZERO;

  /**
   * While {@code countMayFall}, rows that count against others may yet go without a delete, so
   * merges keep what a TTL by count hides. {@code onMerged} runs after each step of a merge, on any
   * thread.
   */
  public LayeredRows(
      Expiry expiry, BooleanSupplier countMayFall, Merging merging, Runnable onMerged) {
    this.expiry = expiry;
    this.countMayFall = countMayFall;
    this.merging = merging;
    this.onMerged = onMerged;
    state = stateOf(List.of(), new Tail(), Long.MIN_VALUE, expiry);
  }

  private static State stateOf(List<Segment> segments, Tail tail, long floor, Expiry expiry) {
    List<Segment> kept =
        segments.stream().filter(segment -> segment.totals().greatestArrival() >= floor).toList();
    return new State(
        kept,
        tail,
        floor,
        kept.stream().map(Segment::totals).reduce(Totals.NONE, Totals::plus),
        new RowView(Stream.<Layer>concat(kept.stream(), Stream.of(tail)).toList(), floor, expiry));
  }

  public RowView view() {
    return state.view();
  }

  /** Adding a row that is there already changes nothing. False if it is truncated as it comes. */
  public boolean insert(Key key, long time, long arrival, byte[] data, int at) {
    State now = state;
    HashedKey hashed = HashedKey.of(key);
    if (arrival >= now.floor()
        && !(now.totals().mayHold(arrival) && holds(now, hashed, time, arrival))) {
      put(hashed, time, arrival, data, at);
    }
    return arrival >= now.floor();
  }

  /** Says whether the row was there. */
  public boolean delete(Key key, long time, long arrival) {
    HashedKey hashed = HashedKey.of(key);
    boolean found = holds(state, hashed, time, arrival);
    if (found) {
      put(hashed, time, arrival, null, 0);
    }
    return found;
  }

  /**
   * Deletes the key's rows that had expired at a moment, so that deleting newer ones cannot bring
   * them back.
   */
  public void deleteExpired(Key key, long epochMillis) {
    HashedKey hashed = HashedKey.of(key);
    view()
        .expired(hashed, expiry.at(epochMillis))
        .forEach(place -> put(hashed, place.time(), place.arrival(), null, 0));
  }

  /**
   * A {@link #delete} of a row that is deleted for the first time, which spares a search of every
   * layer. If it has expired and gone, its tombstone is counted against the rows until a merge of
   * all.
   */
  public void deleteOnce(Key key, long time, long arrival) {
    put(HashedKey.of(key), time, arrival, null, 0);
  }

  private static boolean holds(State now, HashedKey key, long time, long arrival) {
    for (int i = now.segments().size(); i >= 0; i--) {
      Layer layer = i == now.segments().size() ? now.tail() : now.segments().get(i);
      Layer.Cursor entries = layer.totals().mayHold(arrival) ? layer.open(key) : null;
      if (entries != null
          && entries.seekAtOrBefore(time, arrival)
          && entries.time() == time
          && entries.arrival() == arrival) {
        return !entries.isTombstone();
      }
    }
    return false;
  }

  private void put(HashedKey key, long time, long arrival, byte @Nullable [] data, int at) {
    Tail tail = state.tail();
    tail.put(key, time, arrival, data, at);
    if (tail.usedBytes() >= merging.tailBytes().getAsInt()) {
      flush();
    }
  }

  /** Makes a segment of the tail. A tail is bounded, and so is the time that this takes. */
  public void flush() {
    Tail tail = state.tail();
    if (tail.usedBytes() == 0) {
      return;
    }
    SegmentBuilder out = new SegmentBuilder();
    Layer.Keys keys = tail.keysFrom(HashedKey.FIRST);
    for (HashedKey key = keys.key(); key != null; keys.nextKey(), key = keys.key()) {
      Layer.Cursor entries = keys.entries();
      for (boolean found = entries.seekAtOrAfter(Long.MIN_VALUE, Long.MIN_VALUE);
          found;
          found = entries.next()) {
        out.add(key, entries);
      }
    }
    append(out.finish().stream().toList());
    if (state.segments().size() > MOST_SEGMENTS) {
      Merge merge = start(false);
      while (merge != null) {
        merge = advance(merge);
      }
    }
    wake();
  }

  /** Adds segments as the newest, and starts a new tail. */
  private synchronized void append(List<Segment> segments) {
    state =
        stateOf(
            ImmutableList.copyOf(Iterables.concat(state.segments(), segments)),
            new Tail(),
            state.floor(),
            expiry);
    grownSinceSweep = true;
    quiet = false;
  }

  /** Takes over all rows of another, which gets no more writes. */
  public void adopt(LayeredRows other) {
    other.flush();
    flush();
    append(other.state.segments());
    wake();
  }

  /** Removes the rows that arrived before this, now or later. */
  public void truncate(long arrival) {
    flush();
    synchronized (this) {
      state = stateOf(state.segments(), state.tail(), Math.max(state.floor(), arrival), expiry);
      sweepDue |= state.totals().leastArrival() < arrival;
    }
    wake();
  }

  /** Ends the merges. The rows stay for those who are still reading them. */
  public synchronized void close() {
    closed = true;
  }

  /** The writer calls it now and then, with the time since the last call. */
  public void upkeep(Duration elapsed) {
    boolean idle = state.tail().usedBytes() == 0;
    flush();
    synchronized (this) {
      Totals totals = state.totals();
      boolean truncated = totals.leastArrival() < state.floor();
      boolean garbage =
          totals.tombstones() > 0 || expiry.mayHideMore(grownSinceSweep, totals.oldestTime());
      withGarbage = garbage ? withGarbage.plus(elapsed) : Duration.ZERO;
      sweepDue = truncated || (garbage && merging.isSweepDue(totals, withGarbage));
      quiet = idle;
    }
    wake();
  }

  private void wake() {
    synchronized (this) {
      if (working || (!sweepDue && Merging.pick(state.segments(), quiet).isEmpty())) {
        return;
      }
      working = true;
    }
    merging.threads().execute(() -> work(null));
  }

  /** One step. The next is a task of its own, so that other indexes get their turns. */
  private void work(@Nullable Merge unfinished) {
    Merge merge;
    synchronized (this) {
      merge = unfinished != null ? unfinished : start(true);
      working = merge != null;
    }
    if (merge != null) {
      Merge next = advance(merge);
      merging.threads().execute(() -> work(next));
    }
  }

  /** The next merge, among the segments that are newer than all that are being merged. */
  private synchronized @Nullable Merge start(boolean maySweep) {
    List<Segment> all = state.segments();
    List<Segment> inputs = all;
    if (maySweep && sweepDue && running.isEmpty()) {
      sweepDue = false;
      grownSinceSweep = false;
      withGarbage = Duration.ZERO;
    } else {
      int busy =
          running.stream()
              .flatMap(merge -> merge.standing().stream())
              .mapToInt(all::indexOf)
              .max()
              .orElse(-1);
      inputs = Merging.pick(all.subList(busy + 1, all.size()), quiet);
    }
    if (inputs.isEmpty() || closed) {
      return null;
    }
    Merge merge = new Merge(inputs, inputs.get(0).equals(all.get(0)));
    running.add(merge);
    return merge;
  }

  /** Returns the merge if it has more to do. */
  private @Nullable Merge advance(Merge merge) {
    long room = merging.stepBytes() + 2L * Slab.FULL_BYTES;
    merging.budget().overdraw(room);
    try {
      merge.step(state.floor(), mayExpire(merge) ? expiry : Expiry.NEVER, merging.stepBytes());
      return install(merge) ? merge : null;
    } finally {
      merging.budget().give(room);
      onMerged.run();
    }
  }

  /**
   * Where a row has to be old as well, a delete that the merge does not see may have saved it while
   * it was young.
   */
  private synchronized boolean mayExpire(Merge merge) {
    boolean unseenDeletes =
        state.tail().totals().tombstones() > 0
            || state.segments().stream()
                .anyMatch(
                    segment ->
                        segment.totals().tombstones() > 0 && !merge.standing().contains(segment));
    boolean may =
        !expiry.countsRows()
            || !(countMayFall.getAsBoolean() || (expiry.needsBoth() && unseenDeletes));
    grownSinceSweep |= !may;
    return may;
  }

  /**
   * A truncation may have taken some of the merge's segments meanwhile. Then its step is in vain.
   */
  private synchronized boolean install(Merge merge) {
    List<Segment> segments = new ArrayList<>(state.segments());
    int at = closed ? -1 : Collections.indexOfSubList(segments, merge.standing());
    if (at >= 0) {
      long before = state.totals().rows();
      segments.subList(at, at + merge.standing().size()).clear();
      segments.addAll(at, merge.stand());
      state = stateOf(segments, state.tail(), state.floor(), expiry);
      lostRows |= state.totals().rows() < before;
    }
    boolean goesOn = at >= 0 && !merge.isDone();
    if (!goesOn) {
      running.remove(merge);
    }
    return goesOn;
  }

  /** Whether merges have removed rows since the last call. */
  public synchronized boolean hasLostRows() {
    boolean lost = lostRows;
    lostRows = false;
    return lost;
  }

  /** For the writer only. Expired rows count until they are removed. */
  public long rows() {
    Totals all = state.totals().plus(state.tail().totals());
    return Math.max(0, all.rows() - all.tombstones());
  }

  /** The heap that it takes. */
  public long bytes() {
    State now = state;
    return now.totals().bytes() + now.tail().footprint();
  }

  /** The heap that its tail takes. */
  public long tailBytes() {
    return state.tail().footprint();
  }

  /** What its rows would take as one segment. It merges them to find out. */
  public long mergedBytes() {
    flush();
    Merge merge = new Merge(state.segments(), true);
    merge.step(state.floor(), expiry, Long.MAX_VALUE / 2);
    return merge.stand().stream()
        .flatMap(segment -> segment.slabs().stream())
        .mapToLong(slab -> slab.bytes.length)
        .sum();
  }

  /**
   * All its rows as they are stored.
   *
   * @param segments the slabs of each. The same slab is always the same array
   */
  public record Stored(long floor, List<List<byte[]>> segments) {}

  public Stored store() {
    flush();
    State now = state;
    return new Stored(
        now.floor(),
        now.segments().stream()
            .map(segment -> segment.slabs().stream().map(slab -> slab.bytes).toList())
            .toList());
  }

  /** For one that is empty. */
  public void restore(Stored stored) {
    truncate(stored.floor());
    append(
        stored.segments().stream()
            .map(slabs -> new Segment(slabs.stream().map(Slab::new).toList()))
            .toList());
  }
}
