package io.windrow.storage.table;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.AbstractSequentialIterator;
import com.google.common.collect.Iterators;
import com.google.common.primitives.Bytes;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Key;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Expiry;
import io.windrow.core.timeline.Place;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.SizeApproximationFlag;
import org.rocksdb.Slice;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteBatchWithIndex;
import org.rocksdb.WriteOptions;

/**
 * One shard's rows of an index on disk. Changes wait in a batch, which is written together with the
 * binlog offset that it completes, so a replay applies each event exactly once. Other threads than
 * the writer may only read. Once the index is dropped, nothing has any effect.
 */
public final class DiskPart {
  private static final int KEYS_PER_READ = 256;
  private static final int DUMP_BYTES = 1 << 20;
  private static final byte[] REMOVED = {};

  private final Family family;
  private final int shard;
  private final @Nullable ChangeLog changes;
  private @Nullable WriteBatchWithIndex pending;
  private long offset;
  private long rows;
  private long highestArrival;
  private long removedSinceReclaim;

  DiskPart(Family family, int shard, @Nullable ChangeLog changes) {
    this.family = family;
    this.changes = changes;
    this.shard = shard;
    byte[] totals =
        family.use(
            new byte[0],
            () ->
                requireNonNullElse(
                    family.db.get(family.handle, RowKeys.totalsOf(shard)), new byte[0]));
    if (totals.length > 0) {
      ByteSource in = new ByteSource(totals);
      offset = in.getLong();
      rows = in.getLong();
      highestArrival = in.getLong();
      removedSinceReclaim = in.getLong();
    }
  }

  /** The last event that changed these rows. */
  public long offset() {
    return offset;
  }

  public long rows() {
    return rows;
  }

  private interface Edit {
    void apply(WriteBatchWithIndex batch) throws RocksDBException;
  }

  private void edit(Edit edit) {
    family.run(
        () -> {
          if (pending == null) {
            pending = new WriteBatchWithIndex(true);
          }
          edit.apply(pending);
        });
  }

  private boolean has(WriteBatchWithIndex batch, byte[] rowKey) throws RocksDBException {
    try (ReadOptions options = new ReadOptions()) {
      return batch.getFromBatchAndDB(family.db, family.handle, options, rowKey) != null;
    }
  }

  public void insert(Key key, long time, long arrival, byte[] data, int at) {
    byte[] rowKey = RowKeys.of(shard, key, time, arrival);
    edit(
        batch -> {
          // A row that is newer than all others cannot be there already.
          rows += arrival > highestArrival || !has(batch, rowKey) ? 1 : 0;
          highestArrival = Math.max(highestArrival, arrival);
          byte[] row = Arrays.copyOfRange(data, at, at + RowLayout.size(data, at));
          batch.put(family.handle, rowKey, row);
          if (changes != null) {
            changes.add(rowKey, row);
          }
        });
  }

  public void delete(Key key, long time, long arrival) {
    byte[] rowKey = RowKeys.of(shard, key, time, arrival);
    edit(
        batch -> {
          if (has(batch, rowKey)) {
            remove(batch, rowKey);
          }
        });
  }

  private void remove(WriteBatchWithIndex batch, byte[] rowKey) throws RocksDBException {
    batch.delete(family.handle, rowKey);
    rows--;
    removedSinceReclaim++;
    if (changes != null) {
      changes.add(rowKey, REMOVED);
    }
  }

  /**
   * Removes up to {@code most} of a key's expired rows, the oldest first, and says where they were.
   * Hidden rows neither count nor go.
   */
  public List<Place> removeExpired(Key key, Expiry expiry, LongPredicate isHidden, int most) {
    Place first;
    try (DiskCursor cursor = open(key, isHidden, pending)) {
      first = cursor == null ? Place.FIRST : cursor.hide(expiry);
    }
    if (first.equals(Place.FIRST)) {
      return List.of();
    }
    List<byte[]> expired =
        rowKeys(
            RowKeys.of(shard, key, Long.MIN_VALUE, Long.MIN_VALUE),
            RowKeys.of(shard, key, first.time(), first.arrival()),
            isHidden,
            most);
    expired.forEach(rowKey -> edit(batch -> remove(batch, rowKey)));
    return expired.stream()
        .map(rowKey -> new Place(RowKeys.time(rowKey), RowKeys.arrival(rowKey)))
        .toList();
  }

  private List<byte[]> rowKeys(byte[] from, byte[] to, LongPredicate isHidden, int most) {
    List<byte[]> found = new ArrayList<>();
    try (Range range = Range.open(family, from, to, pending)) {
      if (range != null) {
        for (range.rows.seek(from); found.size() < most && range.hasRow(); range.rows.next()) {
          byte[] rowKey = range.rows.key();
          if (!isHidden.test(RowKeys.arrival(rowKey))) {
            found.add(rowKey);
          }
        }
      }
    }
    return found;
  }

  /**
   * Looks at up to {@code most} rows, and removes those whose arrivals are dead.
   *
   * @param from what the last step returned, or empty for the first
   * @return where the next step begins, or empty after the last
   */
  public byte[] purge(byte[] from, LongPredicate isDead, int most) {
    List<byte[]> some =
        rowKeys(
            from.length == 0 ? RowKeys.startOf(shard) : from,
            RowKeys.startOf(shard + 1),
            arrival -> false,
            most);
    some.stream()
        .filter(rowKey -> isDead.test(RowKeys.arrival(rowKey)))
        .forEach(rowKey -> edit(batch -> remove(batch, rowKey)));
    commit(offset);
    return some.size() < most ? new byte[0] : Bytes.concat(some.get(some.size() - 1), new byte[1]);
  }

  /** No row has arrived after this. */
  public long highestArrival() {
    return highestArrival;
  }

  /** Removes every row at once. Doing it twice does no harm. */
  public void removeAll() {
    discard();
    removedSinceReclaim += rows;
    rows = 0;
    if (changes != null) {
      changes.lose();
    }
    write(
        batch ->
            batch.deleteRange(family.handle, RowKeys.startOf(shard), RowKeys.startOf(shard + 1)));
  }

  private interface Write {
    void addTo(WriteBatch batch) throws RocksDBException;
  }

  private void write(Write write) {
    family.run(
        () -> {
          try (WriteBatch batch = new WriteBatch();
              WriteOptions options = new WriteOptions()) {
            write.addTo(batch);
            batch.put(family.handle, RowKeys.totalsOf(shard), totals());
            family.db.write(options, batch);
          }
        });
  }

  /** Null unless the files are a copy, which has to be filled from snapshots. */
  public @Nullable ChangeLog changes() {
    return changes;
  }

  /** Repeats what a {@link ChangeLog} or a {@link Dump} gave. The caller knows the totals. */
  public void replay(byte[] logged, long allRows, long highest) {
    rows = allRows;
    highestArrival = highest;
    write(
        batch -> {
          for (ByteSource in = new ByteSource(logged); in.hasMore(); ) {
            byte[] rowKey = in.getSized();
            byte[] row = in.getSized();
            if (row.length == 0) {
              batch.delete(family.handle, rowKey);
            } else {
              batch.put(family.handle, rowKey, row);
            }
          }
        });
  }

  /** Removes every row, and forgets the offset. */
  public void clear() {
    offset = 0;
    removeAll();
  }

  /** All rows as they were when it was made, for one thread at a time. */
  public static final class Dump implements AutoCloseable {
    private final Range range;

    private Dump(Range range) {
      this.range = range;
      range.rows.seekToFirst();
    }

    /** The next rows, as the changes that add them. It is empty at the end. */
    public byte[] next() {
      ByteSink out = new ByteSink(256);
      for (; out.size() < DUMP_BYTES && range.hasRow(); range.rows.next()) {
        ChangeLog.write(range.rows.key(), range.rows.value(), out);
      }
      return out.toArray();
    }

    @Override
    public void close() {
      range.close();
    }
  }

  public Optional<Dump> dump() {
    return Optional.ofNullable(
            Range.open(family, RowKeys.startOf(shard), RowKeys.startOf(shard + 1), null))
        .map(Dump::new);
  }

  /** Writes the changes that wait, as those of the event at this offset. */
  public void commit(long eventOffset) {
    if (pending == null) {
      return;
    }
    offset = eventOffset;
    try {
      edit(
          batch -> {
            try (WriteOptions options = new WriteOptions()) {
              batch.put(family.handle, RowKeys.totalsOf(shard), totals());
              family.db.write(options, batch);
            }
          });
    } finally {
      discard();
    }
  }

  private byte[] totals() {
    ByteSink out = new ByteSink(4 * Long.BYTES);
    LongStream.of(offset, rows, highestArrival, removedSinceReclaim).forEach(out::putLong);
    return out.data();
  }

  /** Forgets the changes that wait. */
  public void discard() {
    if (pending != null) {
      pending.close();
      pending = null;
    }
  }

  /** Makes the committed rows durable. Any thread may call it. */
  public void sync() {
    family.run(family.db::syncWal);
  }

  /** Once a ninth of the rows is garbage, it has their files rewritten. */
  public void reclaim() {
    if (removedSinceReclaim > rows / 8) {
      removedSinceReclaim = 0;
      family.reclaim(RowKeys.startOf(shard), RowKeys.startOf(shard + 1));
    }
  }

  /** A key's committed rows, the expired ones too; null if the index is gone. */
  public @Nullable DiskCursor open(Key key, LongPredicate isHidden) {
    return open(key, isHidden, null);
  }

  private @Nullable DiskCursor open(
      Key key, LongPredicate isHidden, @Nullable WriteBatchWithIndex uncommitted) {
    byte[] end = RowKeys.after(shard, key);
    Range range =
        Range.open(
            family, RowKeys.of(shard, key, Long.MIN_VALUE, Long.MIN_VALUE), end, uncommitted);
    return range == null ? null : new DiskCursor(range, end, isHidden);
  }

  /**
   * The keys that have rows, after the given one if there is one. It reads a few at a time, and
   * holds nothing open between.
   */
  public Iterator<Key> keysAfter(@Nullable Key passed) {
    return Iterators.concat(
        Iterators.transform(
            new AbstractSequentialIterator<List<Key>>(
                keysFrom(passed == null ? RowKeys.startOf(shard) : RowKeys.after(shard, passed))) {
              @Override
              protected @Nullable List<Key> computeNext(List<Key> last) {
                return last.size() < KEYS_PER_READ
                    ? null
                    : keysFrom(RowKeys.after(shard, last.get(last.size() - 1)));
              }
            },
            List::iterator));
  }

  private List<Key> keysFrom(byte[] from) {
    List<Key> keys = new ArrayList<>();
    try (Range range = Range.open(family, from, RowKeys.startOf(shard + 1), null)) {
      if (range != null) {
        for (range.rows.seek(from);
            keys.size() < KEYS_PER_READ && range.hasRow();
            range.rows.seek(RowKeys.after(shard, keys.get(keys.size() - 1)))) {
          keys.add(RowKeys.key(range.rows.key()));
        }
      }
    }
    return keys;
  }

  /** About how many bytes its rows take in files, and in the buffers that will become files. */
  public long bytes() {
    return family.use(
        0L,
        () -> {
          try (Slice from = new Slice(RowKeys.startOf(shard));
              Slice to = new Slice(RowKeys.startOf(shard + 1))) {
            return family
                .db
                .getApproximateSizes(
                    family.handle,
                    List.of(new org.rocksdb.Range(from, to)),
                    SizeApproximationFlag.INCLUDE_FILES,
                    SizeApproximationFlag.INCLUDE_MEMTABLES)[0];
          }
        });
  }
}
