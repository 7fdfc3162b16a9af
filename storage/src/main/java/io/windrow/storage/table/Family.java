package io.windrow.storage.table;

import com.google.common.util.concurrent.Uninterruptibles;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.CompactRangeOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/** The column family of an index. Its native handle lives until its last user has let go. */
final class Family {
  @FunctionalInterface
  interface Action<T> {
    T run() throws RocksDBException;
  }

  @FunctionalInterface
  interface Task {
    void run() throws RocksDBException;
  }

  final RocksDB db;
  final ColumnFamilyHandle handle;
  private final Path folder;
  private final Executor background;
  private final AtomicInteger users = new AtomicInteger(1);
  private final CountDownLatch unused = new CountDownLatch(1);
  private volatile boolean closing;

  Family(RocksDB db, ColumnFamilyHandle handle, Path folder, Executor background) {
    this.db = db;
    this.handle = handle;
    this.folder = folder;
    this.background = background;
  }

  /** False if the index was dropped or the node is stopping. After true, call {@link #release}. */
  boolean retain() {
    return !closing && users.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  void release() {
    if (users.decrementAndGet() == 0) {
      unused.countDown();
    }
  }

  /** The action's result, or {@code ifGone} if the family is. */
  <T> T use(T ifGone, Action<T> action) {
    if (!retain()) {
      return ifGone;
    }
    try {
      return action.run();
    } catch (RocksDBException e) {
      throw failure(e);
    } finally {
      release();
    }
  }

  /** Does nothing if the family is gone. */
  void run(Task task) {
    Boolean unusedResult =
        use(
            false,
            () -> {
              task.run();
              return true;
            });
  }

  /** Frees the disk under the removed rows of a range, in the background. */
  void reclaim(byte[] from, byte[] to) {
    try {
      background.execute(
          () ->
              run(
                  () -> {
                    try (CompactRangeOptions options =
                        new CompactRangeOptions().setExclusiveManualCompaction(false)) {
                      db.compactRange(handle, from, to, options);
                    }
                  }));
    } catch (RejectedExecutionException e) {
      // The node is stopping. RocksDB's own compactions get there later.
    }
  }

  void flush() {
    run(
        () -> {
          try (FlushOptions options = new FlushOptions()) {
            db.flush(options, handle);
          }
        });
  }

  private void awaitUnused() {
    closing = true;
    release();
    Uninterruptibles.awaitUninterruptibly(unused);
  }

  void drop() {
    awaitUnused();
    try (handle;
        FlushOptions flush = new FlushOptions()) {
      db.flush(flush, handle); // or its last rows would stay in the write-ahead log
      db.dropColumnFamily(handle);
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  void close() {
    awaitUnused();
    handle.close();
  }

  WindrowException failure(Exception cause) {
    return failure(folder, cause);
  }

  static WindrowException failure(Path folder, Exception cause) {
    return new WindrowException(
        ErrorCode.STORAGE,
        "the disk tables in " + folder + " failed: " + cause.getMessage(),
        cause);
  }
}
