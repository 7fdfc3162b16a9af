package io.windrow.storage.rocks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Formats;
import io.windrow.core.error.WindrowException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.pekko.actor.AbstractExtensionId;
import org.apache.pekko.actor.ExtendedActorSystem;
import org.apache.pekko.actor.Extension;
import org.rocksdb.CompactRangeOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WALRecoveryMode;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * The database under the journal and the snapshot store. Nothing here runs on a dispatcher: reads
 * have a small pool, and one thread commits all the writes that wait with a single sync.
 */
public final class RocksStore implements Extension {
  public static final int FORMAT_VERSION = 1;

  /** Getting the store opens it, so a node does that first to fail early with the cause. */
  public static final AbstractExtensionId<RocksStore> ID =
      new AbstractExtensionId<>() {
        @Override
        public RocksStore createExtension(ExtendedActorSystem system) {
          RocksStore store =
              new RocksStore(Path.of(system.settings().config().getString("windrow.data-dir")));
          system.registerOnTermination(store::close);
          return store;
        }
      };

  static final byte[] VERSION_KEY = "format".getBytes(UTF_8);

  private static final int MOST_GROUP_BYTES = 16 << 20;
  private static final Duration RECLAIM_DELAY = Duration.ofSeconds(2);

  /** Adds its changes to a batch. It may read, and sees every group before its own. */
  @FunctionalInterface
  public interface Write {
    void addTo(WriteBatch batch, RocksDB db) throws RocksDBException;
  }

  @FunctionalInterface
  public interface Read<T> {
    T from(RocksDB db) throws RocksDBException;
  }

  private record Waiting(Write write, CompletableFuture<Void> done) {}

  private final Path folder;
  private final FolderLock lock;
  private final Options options;
  private final WriteOptions synced;
  private final RocksDB db;

  /** Each persistent actor has one write in flight, which bounds this. */
  private final Queue<Waiting> waiting = new ConcurrentLinkedQueue<>();

  private final ExecutorService writer = threads(1, "windrow-journal-writer");
  private final ExecutorService readers = threads(2, "windrow-journal-reader-%d");
  private final ExecutorService compactor = threads(1, "windrow-journal-compactor");
  private final AtomicBoolean compactionQueued = new AtomicBoolean();
  private final CountDownLatch closing = new CountDownLatch(1);

  RocksStore(Path dataDir) {
    folder = dataDir.resolve("journal");
    try {
      lock = FolderLock.take(dataDir);
      try {
        NativeLibrary.load(dataDir.resolve("native"));
        options = options();
        synced = new WriteOptions().setSync(true);
        db = open();
      } catch (IOException | RocksDBException | RuntimeException e) {
        lock.close();
        throw e;
      }
    } catch (IOException | RocksDBException e) {
      throw failure("open", e);
    }
  }

  private static ExecutorService threads(int count, String name) {
    return Executors.newFixedThreadPool(
        count, new ThreadFactoryBuilder().setDaemon(true).setNameFormat(name).build());
  }

  /**
   * Large values go to blob files, which compaction does not rewrite and which vanish with their
   * last key.
   */
  private static Options options() {
    return new Options()
        .setCreateIfMissing(true)
        // A record cut short at the end was never acknowledged. Damage anywhere else refuses the
        // start.
        .setWalRecoveryMode(WALRecoveryMode.TolerateCorruptedTailRecords)
        .setWriteBufferSize(32L << 20)
        .setCompressionType(CompressionType.LZ4_COMPRESSION)
        .setEnableBlobFiles(true)
        .setMinBlobSize(4 << 10)
        .setBlobCompressionType(CompressionType.LZ4_COMPRESSION)
        .setEnableBlobGarbageCollection(true)
        .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
        .setKeepLogFileNum(2);
  }

  private RocksDB open() throws RocksDBException {
    RocksDB opened = RocksDB.open(options, folder.toString());
    try {
      byte[] version = opened.get(VERSION_KEY);
      if (version == null) {
        opened.put(synced, VERSION_KEY, new byte[] {FORMAT_VERSION});
      } else {
        Formats.check("the journal in " + folder, version[0], FORMAT_VERSION);
      }
      return opened;
    } catch (RocksDBException | RuntimeException e) {
      opened.close();
      throw e;
    }
  }

  /** Completes when the write is on disk. Writes are applied in the order of the calls. */
  public CompletableFuture<Void> write(Write write) {
    Waiting next = new Waiting(write, new CompletableFuture<>());
    waiting.add(next);
    writer.execute(this::commitGroup);
    return next.done();
  }

  private void commitGroup() {
    List<Waiting> group = new ArrayList<>();
    try (WriteBatch batch = new WriteBatch()) {
      for (Waiting next;
          batch.getDataSize() < MOST_GROUP_BYTES && (next = waiting.poll()) != null; ) {
        group.add(next);
        next.write().addTo(batch, db);
      }
      if (batch.count() > 0) {
        db.write(synced, batch);
      }
      group.forEach(done -> done.done().complete(null));
    } catch (RocksDBException | RuntimeException e) {
      group.forEach(failed -> failed.done().completeExceptionally(failure("write", e)));
    }
  }

  /** Reads after every write that was asked for before this call. */
  public <T> CompletableFuture<T> read(Read<T> read) {
    return write((batch, unused) -> {})
        .thenApplyAsync(
            written -> {
              try {
                return read.from(db);
              } catch (RocksDBException e) {
                throw failure("read", e);
              }
            },
            readers);
  }

  /**
   * Frees the disk under deleted ranges, in the background. The calls of a few seconds share one
   * pass.
   */
  public void reclaim() {
    if (!compactionQueued.getAndSet(true)) {
      compactor.execute(
          () -> {
            boolean closed = Uninterruptibles.awaitUninterruptibly(closing, RECLAIM_DELAY);
            compactionQueued.set(false);
            try (CompactRangeOptions range =
                new CompactRangeOptions().setExclusiveManualCompaction(false)) {
              if (!closed) {
                db.compactRange(db.getDefaultColumnFamily(), null, null, range);
              }
            } catch (RocksDBException e) {
              // A disk that fails here fails the next write too, which reports it.
            }
          });
    }
  }

  private WindrowException failure(String verb, Exception cause) {
    return new WindrowException(
        ErrorCode.STORAGE,
        "cannot " + verb + " the journal in " + folder + ": " + cause.getMessage(),
        cause);
  }

  /** The threads end first, since a call into a closed database would crash the process. */
  void close() {
    closing.countDown();
    for (ExecutorService threads : List.of(writer, readers, compactor)) {
      threads.shutdown();
      Uninterruptibles.awaitTerminationUninterruptibly(threads);
    }
    db.close();
    synced.close();
    options.close();
    try {
      lock.close();
    } catch (IOException e) {
      throw failure("close", e);
    }
  }
}
