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
 * binlog offset that it completes, so a replay applies each event exactly once. Only {@link #open}
 * may be called by other threads than the writer. Once the index is dropped, nothing has any
 * effect.
 */
public final class DiskPart {
  private static final int KEYS_PER_READ = 256;
  private static final int MOST_BATCH_ROWS = 100_000;

  private final Family family;
  private final int shard;
  private @Nullable WriteBatchWithIndex pending;
  private long offset;
  private long rows;
  private long highestArrival;
  private long removedSinceReclaim;

  DiskPart(Family family, int shard) {
    this.family = family;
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
          // Only an index build can bring a row twice, and a row that is newer than all is no such
          // row.
          rows += arrival > highestArrival || !has(batch, rowKey) ? 1 : 0;
          highestArrival = Math.max(highestArrival, arrival);
          batch.put(
              family.handle, rowKey, Arrays.copyOfRange(data, at, at + RowLayout.size(data, at)));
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
  }

  /**
   * Removes up to {@code most} of a key's expired rows, the oldest first, and says where they were.
   */
  public List<Place> removeExpired(Key key, Expiry expiry, int most) {
    Place first;
    try (DiskCursor cursor = open(key, pending)) {
      first = cursor == null ? Place.FIRST : cursor.hide(expiry);
    }
    if (first.equals(Place.FIRST)) {
      return List.of();
    }
    List<byte[]> expired =
        rowKeys(
            RowKeys.of(shard, key, Long.MIN_VALUE, Long.MIN_VALUE),
            RowKeys.of(shard, key, first.time(), first.arrival()),
            most);
    expired.forEach(rowKey -> edit(batch -> remove(batch, rowKey)));
    return expired.stream()
        .map(rowKey -> new Place(RowKeys.time(rowKey), RowKeys.arrival(rowKey)))
        .toList();
  }

  private List<byte[]> rowKeys(byte[] from, byte[] to, int most) {
    List<byte[]> found = new ArrayList<>();
    try (Range range = Range.open(family, from, to, pending)) {
      if (range != null) {
        for (range.rows.seek(from); found.size() < most && range.hasRow(); range.rows.next()) {
          found.add(range.rows.key());
        }
      }
    }
    return found;
  }

  /**
   * Removes the rows that arrived before this. It writes as it goes, since doing it twice does no
   * harm.
   */
  public void truncate(long arrival) {
    byte[] from = RowKeys.startOf(shard);
    byte[] to = RowKeys.startOf(shard + 1);
    if (highestArrival < arrival) {
      discard();
      removedSinceReclaim += rows;
      rows = 0;
      family.run(
          () -> {
            try (WriteBatch batch = new WriteBatch();
                WriteOptions options = new WriteOptions()) {
              batch.deleteRange(family.handle, from, to);
              batch.put(family.handle, RowKeys.totalsOf(shard), totals());
              family.db.write(options, batch);
            }
          });
      return;
    }
    for (List<byte[]> some = rowKeys(from, to, MOST_BATCH_ROWS);
        !some.isEmpty();
        some = rowKeys(Bytes.concat(some.get(some.size() - 1), new byte[1]), to, MOST_BATCH_ROWS)) {
      some.stream()
          .filter(rowKey -> RowKeys.arrival(rowKey) < arrival)
          .forEach(rowKey -> edit(batch -> remove(batch, rowKey)));
      commit(offset);
    }
  }

  /** Removes every row, and forgets the offset. */
  public void clear() {
    offset = 0;
    truncate(Long.MAX_VALUE);
  }

  /** Takes a row. */
  @FunctionalInterface
  public interface Visitor {
    void accept(Key key, Place place, byte[] row);
  }

  /** All rows as they were when it was made, for one thread at a time. */
  public static final class Dump implements AutoCloseable {
    private final Range range;

    private Dump(Range range) {
      this.range = range;
      range.rows.seekToFirst();
    }

    /** Visits the next row, if there is one. */
    public boolean next(Visitor visitor) {
      if (!range.hasRow()) {
        return false;
      }
      byte[] rowKey = range.rows.key();
      visitor.accept(
          RowKeys.key(rowKey),
          new Place(RowKeys.time(rowKey), RowKeys.arrival(rowKey)),
          range.rows.value());
      range.rows.next();
      return true;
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

  /** Makes the rows durable. Once a ninth of them is garbage, it also has their files rewritten. */
  public void sync() {
    family.run(family.db::syncWal);
    if (removedSinceReclaim > rows / 8) {
      removedSinceReclaim = 0;
      family.reclaim(RowKeys.startOf(shard), RowKeys.startOf(shard + 1));
    }
  }

  /** A key's committed rows, the expired ones too; null if the index is gone. */
  public @Nullable DiskCursor open(Key key) {
    return open(key, null);
  }

  private @Nullable DiskCursor open(Key key, @Nullable WriteBatchWithIndex uncommitted) {
    byte[] end = RowKeys.after(shard, key);
    Range range =
        Range.open(
            family, RowKeys.of(shard, key, Long.MIN_VALUE, Long.MIN_VALUE), end, uncommitted);
    return range == null ? null : new DiskCursor(range, end);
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
