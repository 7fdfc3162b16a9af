package io.windrow.storage.table;

import org.jspecify.annotations.Nullable;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.WriteBatchWithIndex;

/**
 * An iterator over a range of a family as it was when the range was opened. The family stays until
 * it is closed.
 */
final class Range implements AutoCloseable {
  final RocksIterator rows;
  private final Family family;
  private final Slice lower;
  private final Slice upper;
  private final ReadOptions options;
  private boolean closed;

  private Range(Family family, byte[] from, byte[] to, @Nullable WriteBatchWithIndex pending) {
    this.family = family;
    lower = new Slice(from);
    upper = new Slice(to);
    options = new ReadOptions().setIterateLowerBound(lower).setIterateUpperBound(upper);
    RocksIterator stored = family.db.newIterator(family.handle, options);
    rows = pending == null ? stored : pending.newIteratorWithBase(family.handle, stored, options);
  }

  /** It also shows the {@code pending} changes. Null if the family is gone. */
  static @Nullable Range open(
      Family family, byte[] from, byte[] to, @Nullable WriteBatchWithIndex pending) {
    return family.retain() ? new Range(family, from, to, pending) : null;
  }

  /** Whether the iterator is at a row. A damaged file must not pass for the end of the rows. */
  boolean hasRow() {
    if (rows.isValid()) {
      return true;
    }
    try {
      rows.status();
      return false;
    } catch (RocksDBException e) {
      throw family.failure(e);
    }
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      rows.close();
      options.close();
      lower.close();
      upper.close();
      family.release();
    }
  }
}
