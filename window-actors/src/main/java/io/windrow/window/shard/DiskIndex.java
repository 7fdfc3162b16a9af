package io.windrow.window.shard;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterators;
import com.google.common.collect.PeekingIterator;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.Expiry;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import io.windrow.storage.snapshot.SnapshotReader;
import io.windrow.storage.snapshot.SnapshotWriter;
import io.windrow.storage.table.DiskCursor;
import io.windrow.storage.table.DiskPart;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An index of a disk table. A key in use holds nothing of it on the heap. */
final class DiskIndex implements IndexStore {
  /** One round of expiry does about this much, so that writes do not wait long for it. */
  private static final int KEYS_PER_SWEEP = 1_000;

  private static final int ROWS_PER_SWEEP = 20_000;

  private final Table table;
  private final Expiry expiry;
  private final Removals removals;
  private final DiskPart part;

  /**
   * In a cluster the files are only a copy. They are filled from the binlog each time that the
   * shard starts here.
   */
  private final boolean durable;

  /** The key whose expired rows have gone since the last insert or commit. */
  private @Nullable Key swept;

  private PeekingIterator<Key> unswept = Iterators.peekingIterator(Collections.emptyIterator());

  DiskIndex(Table table, Expiry expiry, DiskPart part, boolean durable, Removals removals) {
    this.durable = durable;
    if (!durable) {
      part.clear();
    }
    this.removals = removals;
    this.table = table;
    this.expiry = expiry;
    this.part = part;
  }

  @Override
  public long databaseId() {
    return table.database().id();
  }

  @Override
  public boolean isOnDisk() {
    return true;
  }

  @Override
  public boolean hasApplied(long offset) {
    return offset <= part.offset();
  }

  @Override
  public void insert(Key key, long time, long arrival, byte[] data, int at) {
    swept = null;
    part.insert(key, time, arrival, data, at);
  }

  /** Expired rows go first, or a delete could bring one back. */
  @Override
  public void delete(Key key, long time, long arrival) {
    if (expiry.countsRows() && !key.equals(swept)) {
      removeExpired(key, Integer.MAX_VALUE);
      swept = key;
    }
    part.delete(key, time, arrival);
  }

  private int removeExpired(Key key, int most) {
    List<Place> gone = part.removeExpired(key, expiry, most);
    if (!gone.isEmpty()) {
      removals.removed(key, gone.get(0), gone.get(gone.size() - 1));
    }
    return gone.size();
  }

  @Override
  public void truncate(long arrival) {
    part.truncate(arrival);
  }

  @Override
  public void commit(long offset) {
    swept = null;
    part.commit(offset);
  }

  @Override
  public void activate(ActiveKey key) {}

  @Override
  public void rest(ActiveKey key) {}

  @Override
  public @Nullable RowCursor open(ActiveKey key) {
    return open(key.key());
  }

  @Override
  public @Nullable RowCursor open(Key key) {
    DiskCursor cursor = part.open(key);
    if (cursor == null) {
      throw new WindrowException(
          ErrorCode.UNAVAILABLE, "table \"" + table.name() + "\" was closed or dropped meanwhile");
    }
    try {
      cursor.hide(expiry);
      return cursor;
    } catch (RuntimeException e) {
      cursor.close();
      throw e;
    }
  }

  @Override
  public Iterator<Key> keysAfter(@Nullable Key last) {
    return part.keysAfter(last);
  }

  @Override
  public boolean expire() {
    if (expiry.never()) {
      return false;
    }
    if (!unswept.hasNext()) {
      unswept = Iterators.peekingIterator(keysAfter(null));
    }
    int left = ROWS_PER_SWEEP;
    for (int keys = 0; keys < KEYS_PER_SWEEP && left > 0 && unswept.hasNext(); keys++) {
      left -= removeExpired(requireNonNull(unswept.peek()), left);
      if (left > 0) {
        unswept.next();
      }
    }
    commit(part.offset());
    return left < ROWS_PER_SWEEP;
  }

  @Override
  public long rows() {
    return part.rows();
  }

  @Override
  public long memoryBytes() {
    return 0;
  }

  @Override
  public long diskBytes() {
    return part.bytes();
  }

  /** Durable rows stay in their files, and the snapshot only says how far those have to reach. */
  @Override
  public void save(SnapshotWriter out) {
    part.sync();
    out.putLong(durable ? part.offset() : 0);
  }

  @Override
  public void restore(SnapshotReader in) {
    if (!hasApplied(in.getLong())) {
      throw new WindrowException(
          ErrorCode.STORAGE,
          "the files of disk table "
              + table.qualifiedName()
              + " are missing or older than the journal; restore the whole data folder");
    }
  }

  /** Its files are the node's, which deletes them for all shards at once. */
  @Override
  public void drop() {
    part.discard();
  }

  /** The rows that a snapshot has to carry. */
  Optional<DiskPart.Dump> dump() {
    return durable ? Optional.empty() : part.dump();
  }

  /** The shard has stopped here. */
  void close() {
    part.discard();
    if (!durable) {
      part.clear();
    }
  }
}
