package io.windrow.storage.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Formats;
import io.windrow.core.error.WindrowException;
import io.windrow.storage.rocks.NativeLibrary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.LongPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.rocksdb.AbstractNativeReference;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.IndexType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/**
 * A node's disk tables. The database opens with its first table. Writes here are not synced, since
 * the binlog has them; a shard syncs before it lets go of its binlog.
 */
public final class DiskTables implements AutoCloseable {
  private static final String FOLDER = "tables";
  private static final int FORMAT = 1;
  private static final byte[] FORMAT_KEY = "format".getBytes(UTF_8);
  private static final Pattern FAMILY_NAME = Pattern.compile("index-(\\d+)-(ssd|hdd)");

  private final Path dataDir;
  private final Path folder;
  private final long cacheBytes;
  private final Map<Long, Family> families = new ConcurrentHashMap<>();
  private final List<AbstractNativeReference> natives = new ArrayList<>();
  private final Map<String, ColumnFamilyOptions> optionsByMedium = new HashMap<>();
  private final ExecutorService background =
      Executors.newSingleThreadExecutor(
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("windrow-disk-tables").build());
  private @Nullable RocksDB db;
  private boolean closed;

  /**
   * {@code cacheBytes} bounds the memory outside the heap for blocks, and as much again for fresh
   * writes.
   */
  public DiskTables(Path dataDir, long cacheBytes) {
    this.dataDir = dataDir;
    this.cacheBytes = cacheBytes;
    folder = dataDir.resolve(FOLDER);
  }

  /** Deletes all disk tables of a data folder that is not open. */
  public static void delete(Path dataDir) throws IOException {
    if (Files.exists(dataDir.resolve(FOLDER))) {
      MoreFiles.deleteRecursively(dataDir.resolve(FOLDER), RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }

  private <T extends AbstractNativeReference> T own(T object) {
    natives.add(object);
    return object;
  }

  /** A spinning disk pays for each seek, so it gets larger blocks and stronger compression. */
  private ColumnFamilyOptions options(LRUCache cache, boolean spinning) {
    return own(new ColumnFamilyOptions())
        .setTableFormatConfig(
            new BlockBasedTableConfig()
                .setBlockCache(cache)
                .setBlockSize(spinning ? 64 << 10 : 8 << 10)
                .setFilterPolicy(own(new BloomFilter(10)))
                .setCacheIndexAndFilterBlocks(true)
                .setPartitionFilters(true)
                .setIndexType(IndexType.kTwoLevelIndexSearch))
        .setCompressionType(
            spinning ? CompressionType.ZSTD_COMPRESSION : CompressionType.LZ4_COMPRESSION)
        .setWriteBufferSize(32L << 20)
        .setPeriodicCompactionSeconds(Duration.ofDays(1).toSeconds());
  }

  private RocksDB db() throws RocksDBException, IOException {
    if (closed) {
      throw new WindrowException(ErrorCode.UNAVAILABLE, "the node is stopping");
    }
    if (db != null) {
      return db;
    }
    NativeLibrary.load(dataDir.resolve("native"));
    LRUCache cache = own(new LRUCache(cacheBytes));
    optionsByMedium.put("ssd", options(cache, false));
    optionsByMedium.put("hdd", options(cache, true));
    List<byte[]> names =
        Files.exists(folder.resolve("CURRENT"))
            ? RocksDB.listColumnFamilies(own(new Options()), folder.toString())
            : List.of(RocksDB.DEFAULT_COLUMN_FAMILY);
    List<ColumnFamilyHandle> handles = new ArrayList<>();
    DBOptions options =
        own(new DBOptions())
            .setCreateIfMissing(true)
            .setDbWriteBufferSize(cacheBytes)
            .setMaxTotalWalSize(64L << 20)
            .setWalBytesPerSync(1 << 20)
            .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
            .setKeepLogFileNum(2);
    RocksDB opened =
        RocksDB.open(
            options,
            Files.createDirectories(folder).toString(),
            names.stream().map(name -> describe(new String(name, UTF_8))).toList(),
            handles);
    db = opened;
    for (ColumnFamilyHandle handle : handles) {
      Matcher name = FAMILY_NAME.matcher(new String(handle.getName(), UTF_8));
      if (name.matches()) {
        families.put(Long.valueOf(name.group(1)), new Family(opened, handle, folder, this::clean));
      }
    }
    byte[] version = opened.get(FORMAT_KEY);
    if (version == null) {
      opened.put(FORMAT_KEY, new byte[] {FORMAT});
      opened.flush(own(new FlushOptions()));
    } else {
      Formats.check("the disk tables in " + folder, version[0], FORMAT);
    }
    return opened;
  }

  private ColumnFamilyDescriptor describe(String name) {
    return new ColumnFamilyDescriptor(
        name.getBytes(UTF_8), optionsByMedium.get(name.endsWith("hdd") ? "hdd" : "ssd"));
  }

  /**
   * A shard's part of an index. {@code medium} is {@code ssd} or {@code hdd}. A part that is only a
   * copy logs its changes.
   */
  public synchronized DiskPart part(long indexId, String medium, int shard, boolean isCopy) {
    try {
      RocksDB opened = db();
      Family family = families.get(indexId);
      if (family == null) {
        family =
            new Family(
                opened,
                opened.createColumnFamily(describe("index-" + indexId + "-" + medium)),
                folder,
                this::clean);
        families.put(indexId, family);
      }
      return new DiskPart(family, shard, isCopy ? new ChangeLog(folder.resolve("changes")) : null);
    } catch (RocksDBException | IOException e) {
      throw Family.failure(folder, e);
    }
  }

  /** Deletes the files of the indexes that are gone. Cursors that are open read on. */
  public synchronized void dropIf(LongPredicate isGone) {
    try {
      if (closed || !Files.exists(folder)) {
        return;
      }
      db();
    } catch (RocksDBException | IOException e) {
      throw Family.failure(folder, e);
    }
    for (long id : List.copyOf(families.keySet())) {
      if (isGone.test(id)) {
        clean(requireNonNull(families.remove(id))::drop);
      }
    }
  }

  /**
   * Frees disk in the background. All families share the write-ahead log, so each has to be flushed
   * before it can go.
   */
  private void clean(Runnable task) {
    background.execute(
        () -> {
          task.run();
          families.values().forEach(Family::flush);
        });
  }

  /** It waits for open cursors, since a call into a closed database would crash the process. */
  @Override
  public synchronized void close() {
    closed = true;
    background.shutdown();
    Uninterruptibles.awaitTerminationUninterruptibly(background);
    families.values().forEach(Family::close);
    families.clear();
    if (db != null) {
      db.close();
    }
    Lists.reverse(natives).forEach(AbstractNativeReference::close);
  }
}
