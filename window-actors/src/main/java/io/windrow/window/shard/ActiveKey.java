package io.windrow.window.shard;

import com.google.common.collect.Maps;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.ChangeFeed;
import io.windrow.core.timeline.Effort;
import io.windrow.core.timeline.Expiry;
import io.windrow.core.timeline.LiveHistory;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import io.windrow.core.timeline.Timeline;
import io.windrow.storage.index.IndexStore;
import io.windrow.storage.index.MemoryIndex;
import io.windrow.storage.index.Sight;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What the entity of a key owns: its feed of changes, which the buckets follow, and for each index
 * that is read a window. A window is the key's rows unpacked into one skiplist. It only saves
 * decoding and merging them, so it can be dropped at any time. The binlog keeps it current.
 */
public final class ActiveKey implements LiveHistory {
  /** An entity with its mailbox, its address and this object. */
  public static final int ENTITY_BYTES = 2_400;

  /** A window's entry for a row: its time, its arrival and its offset. */
  public static final int ROW_OVERHEAD_BYTES = 20;

  /** A key with more rows gets a window only for long frames, since others read little of it. */
  private static final int FEW_ROWS = 4_096;

  /** The binlog catches a copy up over so many changes. After more, it is cheaper to copy again. */
  private static final int MOST_MISSED_CHANGES = 4_096;

  /** A window that the binlog has yet to bring up to date, and the last change that it has. */
  private record Draft(Timeline rows, ChangeFeed.Change seen) {}

  private final Key key;
  private final Indexes indexes;
  private final NodeMemory memory;
  private final LongConsumer wantsWindow;
  private final ChangeFeed changes = new ChangeFeed();
  private final Set<Long> asked = ConcurrentHashMap.newKeySet(1);

  /**
   * Replaced as a whole, so that readers need no lock. The lock guards every change of a window.
   */
  private volatile Map<Long, Timeline> windows = Map.of();

  private final Map<Long, Draft> drafts = new HashMap<>(2);
  private long charged;
  private volatile long tooLarge;
  private volatile boolean hasLongFrames;
  private volatile boolean used = true;
  private volatile boolean retired;

  /**
   * {@code wantsWindow} is told the index, and has {@link #unpack} and then {@link #install}
   * called.
   */
  ActiveKey(Key key, Indexes indexes, LongConsumer wantsWindow) {
    this.key = key;
    this.indexes = indexes;
    this.wantsWindow = wantsWindow;
    memory = indexes.context().memory();
  }

  @Override
  public @Nullable RowCursor open(long indexId) {
    return open(indexId, Effort.UNBOUNDED);
  }

  public @Nullable RowCursor open(long indexId, Effort effort) {
    IndexStore index = indexes.find(indexId);
    if (index == null) {
      return null;
    }
    Timeline window = windows.get(indexId);
    if (window != null) {
      return window.cursor(index.expiry().firstVisible(window::newest), effort);
    }
    RowCursor rows = index.open(key, Sight.PLAIN, effort);
    if (rows != null && index instanceof MemoryIndex && !retired && asked.add(indexId)) {
      wantsWindow.accept(indexId);
    }
    return rows;
  }

  @Override
  public Table table(long tableId) {
    return indexes.context().catalog().get().table(tableId);
  }

  @Override
  public ChangeFeed changes() {
    return changes;
  }

  @Override
  public void sawLongFrame() {
    if (!hasLongFrames) {
      hasLongFrames = true;
    }
  }

  /**
   * Copies the key's rows for a window, and says whether that was worth it and had room. It takes
   * long.
   */
  public boolean unpack(long indexId) {
    ChangeFeed.Change seen = changes.last();
    IndexStore index = indexes.find(indexId);
    long room = memory.roomForEntities();
    RowCursor rows =
        index == null || room < 2 * tooLarge || windows.containsKey(indexId)
            ? null
            : index.open(key, Sight.PLAIN, Effort.UNBOUNDED);
    if (rows == null) {
      return false;
    }
    Timeline window = new Timeline();
    for (boolean found = rows.seekAtOrAfter(Long.MIN_VALUE, Long.MIN_VALUE);
        found;
        found = rows.next()) {
      window.insert(rows.time(), rows.arrival(), rows.data(), rows.offset());
      if (window.footprint() > room) {
        tooLarge = window.footprint();
        return false;
      }
      if (retired || (window.size() > FEW_ROWS && !hasLongFrames)) {
        return false;
      }
    }
    window.trim();
    synchronized (this) {
      drafts.put(indexId, new Draft(window, seen));
      settle();
    }
    return true;
  }

  /** For the binlog, between events: catches the copy up, and has readers use it. */
  public synchronized void install(long indexId) {
    Draft draft = drafts.remove(indexId);
    IndexStore index = indexes.find(indexId);
    if (draft != null && index != null && catchUp(draft, indexId, index)) {
      Map<Long, Timeline> more = new HashMap<>(windows);
      more.put(indexId, draft.rows());
      windows = Map.copyOf(more);
    }
    settle();
  }

  /** False if more has changed than a few single rows. */
  private boolean catchUp(Draft draft, long indexId, IndexStore index) {
    Set<Place> changed = new TreeSet<>();
    for (ChangeFeed.Change change = draft.seen().next(); change != null; change = change.next()) {
      if (change.indexId() == indexId) {
        if (!change.first().equals(change.last()) || changed.size() == MOST_MISSED_CHANGES) {
          return false;
        }
        changed.add(change.first());
      }
    }
    // A seek passes all deleted rows after its place, so one pass goes forward through them once.
    RowCursor rows = index.open(key, Sight.PLAIN, Effort.UNBOUNDED);
    Place found = null;
    for (Place place : changed) {
      if (rows != null && (found == null || found.compareTo(place) < 0)) {
        if (rows.seekAtOrAfter(place.time(), place.arrival())) {
          found = new Place(rows.time(), rows.arrival());
        } else {
          rows = null;
        }
      }
      if (rows != null && place.equals(found)) {
        draft.rows().insert(place.time(), place.arrival(), rows.data(), rows.offset());
      } else {
        draft.rows().remove(place.time(), place.arrival());
      }
    }
    return true;
  }

  /** For the binlog: does to a window what it has done to the index. */
  synchronized void change(long indexId, Consumer<Timeline> change) {
    Timeline window = windows.get(indexId);
    if (window != null) {
      change.accept(window);
      settle();
    }
  }

  /** For the binlog: the window no longer has the index's rows. */
  synchronized void dropWindow(long indexId) {
    windows = Map.copyOf(Maps.filterKeys(windows, id -> id != indexId));
    asked.remove(indexId);
    settle();
  }

  /** For the binlog: removes expired rows, and lets windows be asked for again. */
  synchronized void upkeep() {
    windows.forEach(
        (indexId, window) -> {
          IndexStore index = indexes.find(indexId);
          if (index == null) {
            dropWindow(indexId);
          } else {
            removeExpired(window, index.expiry());
          }
        });
    asked.clear();
    settle();
  }

  static void removeExpired(Timeline window, Expiry expiry) {
    if (!expiry.never()) {
      window.removeBefore(expiry.firstVisible(window::newest));
    }
  }

  /** Charges the node what it takes now. */
  synchronized void settle() {
    long bytes = 0;
    if (retired) {
      windows = Map.of();
      drafts.clear();
    } else {
      bytes = ENTITY_BYTES + 3L * key.bytes().length;
      for (Timeline window : windows.values()) {
        bytes += window.footprint();
      }
      for (Draft draft : drafts.values()) {
        bytes += draft.rows().footprint();
      }
    }
    memory.addEntities(bytes - charged);
    charged = bytes;
  }

  /** Frees its memory at once. Readers go back to reading in place. Any thread may call it. */
  public void retire() {
    retired = true;
    settle();
    changes.close();
  }

  public boolean isRetired() {
    return retired;
  }

  public void touch() {
    if (!used) {
      used = true;
    }
  }

  /** Whether it was read since the last call. */
  public boolean wasUsed() {
    boolean was = used;
    used = false;
    return was;
  }
}
