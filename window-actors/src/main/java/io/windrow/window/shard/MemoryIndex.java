package io.windrow.window.shard;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterators;
import com.google.common.collect.Streams;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.Expiry;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import io.windrow.core.timeline.Timeline;
import io.windrow.storage.snapshot.SnapshotReader;
import io.windrow.storage.snapshot.SnapshotWriter;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An index in memory. A key in use has a timeline, and every other key is packed. */
final class MemoryIndex implements IndexStore {
  /** One round of expiry looks at about this many rows, so that writes do not wait long for it. */
  private static final int ROWS_PER_SWEEP = 100_000;

  private static final int FEW_ROWS = 1_000;

  private final long id;
  private final long databaseId;
  private final Expiry expiry;
  private final Removals removals;
  private final Map<Key, ActiveKey> active;
  private final ByteSink workspace = new ByteSink(64);

  /** Resting keys that a run of deletes has unpacked, so that each is packed again only once. */
  private final Map<Key, Timeline> opened = new HashMap<>();

  /** A walk reads a large resting key in many steps, and should not unpack it for each. */
  private SoftReference<Unpacked> lastUnpacked = new SoftReference<>(null);

  @SuppressWarnings("ArrayRecordComponent") // compared by identity
  private record Unpacked(byte[] source, int count, Timeline timeline) {}

  private RestingKeys resting = new RestingKeys();
  private Iterator<Key> unswept = Collections.emptyIterator();
  private long rows;
  private long timelineBytes;

  /** {@code active} has the keys in use of the index's database, and is kept up by the shard. */
  MemoryIndex(
      long id, long databaseId, Expiry expiry, Map<Key, ActiveKey> active, Removals removals) {
    this.removals = removals;
    this.id = id;
    this.databaseId = databaseId;
    this.expiry = expiry;
    this.active = active;
  }

  @Override
  public long databaseId() {
    return databaseId;
  }

  @Override
  public void insert(Key key, long time, long arrival, byte[] data, int at) {
    ActiveKey inUse = active.isEmpty() ? null : active.get(key);
    if (inUse != null) {
      Timeline timeline = inUse.timeline(id);
      if (timeline == null) {
        timeline = enter(new Timeline());
        inUse.setTimeline(id, timeline);
      }
      leave(timeline).insert(time, arrival, data, at);
      enter(timeline);
      return;
    }
    settle();
    byte[] packed = resting.get(key);
    byte[] grown =
        PackedRows.append(
            packed == null ? PackedRows.empty(key) : packed, time, arrival, data, at, workspace);
    if (grown != packed) {
      resting.put(grown);
    }
    rows++;
  }

  /** Counts a timeline in. It is counted out around each change, and in again after. */
  private Timeline enter(Timeline timeline) {
    rows += timeline.size();
    timelineBytes += timeline.footprint();
    return timeline;
  }

  private Timeline leave(Timeline timeline) {
    rows -= timeline.size();
    timelineBytes -= timeline.footprint();
    return timeline;
  }

  /**
   * Changes a key's rows as a timeline, whatever their form. Expired rows go first, or a delete
   * could bring one back.
   */
  private void change(Key key, Consumer<Timeline> change) {
    ActiveKey inUse = active.get(key);
    Timeline timeline =
        inUse != null ? inUse.timeline(id) : opened.computeIfAbsent(key, this::wake);
    if (timeline != null) {
      Place visible = expiry.firstVisible(timeline::newest);
      leave(timeline)
          .removeBefore(visible)
          .ifPresent(first -> removals.removed(key, first, visible));
      change.accept(timeline);
      enter(timeline);
    }
  }

  private @Nullable Timeline wake(Key key) {
    byte[] packed = resting.remove(key);
    if (packed == null) {
      return null;
    }
    rows -= PackedRows.count(packed);
    return enter(PackedRows.unpack(packed));
  }

  private void putToRest(Key key, Timeline timeline) {
    byte[] packed = PackedRows.pack(key, visible(leave(timeline)));
    if (packed != null) {
      resting.put(packed);
      rows += PackedRows.count(packed);
    }
  }

  @Override
  public void delete(Key key, long time, long arrival) {
    change(key, timeline -> timeline.remove(time, arrival));
  }

  @Override
  public void truncate(long arrival) {
    keys()
        .forEachRemaining(
            key -> {
              change(
                  key,
                  timeline -> {
                    List<Place> old = new ArrayList<>();
                    RowCursor cursor = timeline.cursor(Place.FIRST);
                    boolean found = cursor.seekAtOrAfter(Long.MIN_VALUE, Long.MIN_VALUE);
                    while (found && cursor.arrival() < arrival) {
                      found = cursor.next();
                    }
                    // Rows that came after the truncation are rare, so nearly all go in one batch.
                    Place firstKept =
                        found
                            ? new Place(cursor.time(), cursor.arrival())
                            : new Place(Long.MAX_VALUE, Long.MAX_VALUE);
                    for (; found; found = cursor.next()) {
                      if (cursor.arrival() < arrival) {
                        old.add(new Place(cursor.time(), cursor.arrival()));
                      }
                    }
                    timeline.removeBefore(firstKept);
                    old.forEach(place -> timeline.remove(place.time(), place.arrival()));
                  });
              settle();
            });
  }

  @Override
  public boolean isOnDisk() {
    return false;
  }

  @Override
  public boolean hasApplied(long offset) {
    return false;
  }

  @Override
  public void commit(long offset) {
    settle();
  }

  private void settle() {
    if (!opened.isEmpty()) {
      opened.forEach(this::putToRest);
      opened.clear();
    }
  }

  @Override
  public void activate(ActiveKey key) {
    Timeline timeline = wake(key.key());
    if (timeline != null) {
      key.setTimeline(id, timeline);
    }
  }

  @Override
  public void rest(ActiveKey key) {
    Timeline timeline = key.timeline(id);
    if (timeline != null) {
      putToRest(key.key(), timeline);
    }
  }

  @Override
  public @Nullable RowCursor open(ActiveKey key) {
    Timeline timeline = key.timeline(id);
    return timeline == null ? null : visible(timeline);
  }

  @Override
  public @Nullable RowCursor open(Key key) {
    ActiveKey inUse = active.get(key);
    byte[] packed = resting.get(key);
    if (inUse != null || packed == null) {
      return inUse == null ? null : open(inUse);
    }
    Unpacked last = lastUnpacked.get();
    if (last == null || last.source() != packed || last.count() != PackedRows.count(packed)) {
      last = new Unpacked(packed, PackedRows.count(packed), PackedRows.unpack(packed));
      lastUnpacked = last.count() > FEW_ROWS ? new SoftReference<>(last) : lastUnpacked;
    }
    return visible(last.timeline());
  }

  private RowCursor visible(Timeline timeline) {
    return timeline.cursor(expiry.firstVisible(timeline::newest));
  }

  private Stream<ActiveKey> keysInUse() {
    return active.values().stream().filter(key -> key.timeline(id) != null);
  }

  @Override
  public Iterator<Key> keysAfter(@Nullable Key last) {
    Comparator<Key> order = (a, b) -> Arrays.compare(a.bytes(), b.bytes());
    return Streams.stream(keys())
        .filter(key -> last == null || order.compare(key, last) > 0)
        .sorted(order)
        .toList()
        .iterator();
  }

  private Iterator<Key> keys() {
    return Iterators.concat(
        keysInUse().map(ActiveKey::key).toList().iterator(),
        Iterators.transform(resting.all().iterator(), PackedRows::key));
  }

  @Override
  public boolean expire() {
    if (expiry.never()) {
      return false;
    }
    if (!unswept.hasNext()) {
      unswept = keys();
    }
    long before = rows;
    for (long seen = 0; seen < ROWS_PER_SWEEP && unswept.hasNext(); ) {
      Key key = unswept.next();
      byte[] packed = resting.get(key);
      seen += packed == null ? 1 : PackedRows.count(packed);
      if (packed == null
          || expiry.hidesAny(PackedRows.count(packed), PackedRows.oldestTime(packed))) {
        change(key, timeline -> {});
        settle();
      }
    }
    return rows < before;
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public long memoryBytes() {
    return resting.footprint() + timelineBytes;
  }

  @Override
  public long diskBytes() {
    return 0;
  }

  @Override
  public void save(SnapshotWriter out) {
    List<byte[]> all =
        Stream.concat(
                resting.all().stream(),
                keysInUse()
                    .map(key -> PackedRows.pack(key.key(), requireNonNull(open(key))))
                    .filter(Objects::nonNull))
            .toList();
    out.putLong(all.size());
    all.forEach(packed -> out.putSized(packed, PackedRows.used(packed)));
  }

  @Override
  public void restore(SnapshotReader in) {
    int keys = Math.toIntExact(in.getLong());
    resting.reserve(keys);
    for (int i = 0; i < keys; i++) {
      byte[] packed = in.getSized();
      resting.put(packed);
      rows += PackedRows.count(packed);
    }
  }

  @Override
  public void drop() {
    active.values().forEach(key -> key.setTimeline(id, null));
    resting = new RestingKeys();
  }
}
