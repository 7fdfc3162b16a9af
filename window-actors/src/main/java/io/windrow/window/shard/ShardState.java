package io.windrow.window.shard;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Formats;
import io.windrow.core.error.Limits;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.Expiry;
import io.windrow.core.timeline.Place;
import io.windrow.storage.snapshot.Checksums;
import io.windrow.storage.snapshot.SnapshotReader;
import io.windrow.storage.snapshot.SnapshotWriter;
import io.windrow.storage.table.DiskPart;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Entries;
import io.windrow.window.protocol.Parcel;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Everything that a shard's events add up to. The binlog is its one writer. */
public final class ShardState {
  private static final int SNAPSHOT_FORMAT = 2;

  /** A message is sent again within a second of a move, so few writes come between. */
  private static final int MOST_ATTEMPTS = 4_096;

  private static final int IN_MEMORY = 0;
  private static final int ON_DISK = 1;
  private static final long MOST_COUNTED_DISK_BYTES = 32 << 20;

  /** A change to a key in use, which its followers hear of when the event is whole. */
  private record Unpublished(ActiveKey key, long indexId, Place first, Place last) {}

  private final int shard;
  private final ShardContext context;
  private final Map<Long, IndexStore> indexes = new ConcurrentHashMap<>();
  private final Map<Long, Map<Key, ActiveKey>> activeByDatabase = new HashMap<>();
  private final Map<Long, Long> truncatedBefore = new HashMap<>();
  private final Set<UUID> idempotencyKeys = new LinkedHashSet<>();
  private final LongLinkedOpenHashSet attempts = new LongLinkedOpenHashSet();
  private final long[] received = new long[Addresses.SHARDS];
  private final Outbox outbox = new Outbox();
  private final Receipts receipts = new Receipts();
  private final List<Unpublished> changes = new ArrayList<>();
  private long offset;
  private long highestArrival;
  private long reportedBytes;
  private long diskBytes;
  private boolean hasGarbage;
  private volatile Set<Long> databasesOnDisk = Set.of();
  private volatile boolean open = true;

  public ShardState(int shard, ShardContext context) {
    this.shard = shard;
    this.context = context;
  }

  public ShardContext context() {
    return context;
  }

  /** The offset of the last event that was applied. */
  public long offset() {
    return offset;
  }

  public long highestArrival() {
    return highestArrival;
  }

  /** Up to which of its offsets the entries of another shard are applied here. */
  public long received(int source) {
    return received[source];
  }

  public boolean hasSeen(UUID idempotencyKey) {
    return idempotencyKeys.contains(idempotencyKey);
  }

  public boolean hasSeen(long attempt) {
    return attempts.contains(attempt);
  }

  public Outbox outbox() {
    return outbox;
  }

  public Receipts receipts() {
    return receipts;
  }

  /** Whether rows were removed since the last snapshot, and so are still on disk. */
  public boolean hasGarbage() {
    return hasGarbage;
  }

  /**
   * About how large a snapshot would be. The log after one is held in memory while it loads, so
   * disk tables count only up to a bound.
   */
  public long liveBytes() {
    return reportedBytes
        + (context.hosting().isClustered() ? Math.min(diskBytes, MOST_COUNTED_DISK_BYTES) : 0);
  }

  public void apply(long eventOffset, Written event) {
    Formats.check("the binlog of shard " + shard, event.format(), Written.FORMAT);
    offset = eventOffset;
    event.received().forEach(mark -> received[mark.shard()] = mark.offset());
    event.confirmed().forEach(mark -> outbox.confirm(mark.shard(), mark.offset()));
    event.idempotencyKeys().forEach(this::remember);
    event.attempts().forEach(this::rememberAttempt);
    for (Parcel parcel : event.parcels()) {
      if (parcel.shard() == shard) {
        apply(new Entries(parcel.entries()));
      } else {
        outbox.add(parcel.shard(), new BinlogMessage.Forwarded(eventOffset, parcel.entries()));
      }
    }
    report();
  }

  private void rememberAttempt(long attempt) {
    attempts.add(attempt);
    if (attempts.size() > MOST_ATTEMPTS) {
      attempts.removeFirstLong();
    }
  }

  private void remember(UUID idempotencyKey) {
    idempotencyKeys.add(idempotencyKey);
    if (idempotencyKeys.size() > Limits.IDEMPOTENCY_KEYS_PER_SHARD) {
      idempotencyKeys.remove(idempotencyKeys.iterator().next());
    }
  }

  private void apply(Entries entry) {

    long indexId = -1;
    long floor = 0;
    IndexStore index = null;
    Map<Key, ActiveKey> inUse = Map.of();
    while (entry.next()) {
      if (entry.kind() == Entries.Kind.RECEIPT) {
        receipts.add(entry.key().bytes());
        continue;
      }
      if (entry.indexId() != indexId) {
        indexId = entry.indexId();
        index = store(indexId);
        floor = truncatedBefore.getOrDefault(indexId, 0L);
        inUse = index == null ? Map.of() : active(index.databaseId());
      }
      highestArrival = Math.max(highestArrival, entry.arrival());
      hasGarbage |= index == null || entry.kind() != Entries.Kind.INSERT;
      if (index == null || entry.arrival() < floor) {
        continue;
      }
      if (entry.kind() == Entries.Kind.TRUNCATE) {
        floor = entry.arrival();
        truncatedBefore.put(indexId, floor);
        inUse
            .values()
            .forEach(
                key -> changes.add(new Unpublished(key, entry.indexId(), Place.FIRST, Place.LAST)));
      } else if (!inUse.isEmpty() && inUse.containsKey(entry.key())) {
        Place place = new Place(entry.time(), entry.arrival());
        changes.add(new Unpublished(inUse.get(entry.key()), indexId, place, place));
      }
      if (!index.hasApplied(offset)) {
        switch (entry.kind()) {
          case INSERT ->
              index.insert(entry.key(), entry.time(), entry.arrival(), entry.data(), entry.rowAt());
          case DELETE -> index.delete(entry.key(), entry.time(), entry.arrival());
          default -> index.truncate(floor);
        }
      }
    }
    indexes.values().forEach(store -> store.commit(offset));
    publish();
  }

  private void publish() {
    changes.forEach(
        change -> change.key().changes().publish(change.indexId(), change.first(), change.last()));
    changes.clear();
  }

  /** The store of an index, made on first use; null if the index was dropped. */
  private @Nullable IndexStore store(long indexId) {
    if (indexId > context.catalog().get().version()) {
      throw new WindrowException(
          ErrorCode.UNAVAILABLE, "this node does not have the catalog of shard " + shard + " yet");
    }
    return indexes.computeIfAbsent(
        indexId,
        id ->
            context
                .catalog()
                .get()
                .findTableOfIndex(id)
                .map(table -> newStore(table, id))
                .orElse(null));
  }

  private IndexStore newStore(Table table, long indexId) {
    long databaseId = table.database().id();
    Expiry expiry = new Expiry(table.findIndex(indexId).orElseThrow(), context.clock());
    IndexStore.Removals removals =
        (key, first, end) -> {
          ActiveKey inUse = active(databaseId).get(key);
          if (inUse != null) {
            changes.add(new Unpublished(inUse, indexId, first, end));
          }
        };
    if (!table.isOnDisk()) {
      return new MemoryIndex(indexId, databaseId, expiry, active(databaseId), removals);
    }
    databasesOnDisk = Set.copyOf(Sets.union(databasesOnDisk, Set.of(databaseId)));
    return new DiskIndex(
        table,
        expiry,
        context.disk().part(indexId, table.storageMode(), shard),
        !context.hosting().isClustered(),
        removals);
  }

  boolean hasDiskIndex(long databaseId) {
    return !databasesOnDisk.isEmpty() && databasesOnDisk.contains(databaseId);
  }

  @Nullable IndexStore existing(long indexId) {
    return indexes.get(indexId);
  }

  private Map<Key, ActiveKey> active(long databaseId) {
    return activeByDatabase.computeIfAbsent(databaseId, unused -> new HashMap<>());
  }

  private Stream<IndexStore> indexesOf(long databaseId) {
    return indexes.values().stream().filter(index -> index.databaseId() == databaseId);
  }

  /** Brings a key into use: its rows in every index become timelines. */
  public ActiveKey claim(long databaseId, Key key) {
    ActiveKey claimed =
        active(databaseId)
            .computeIfAbsent(
                key,
                unused -> {
                  ActiveKey fresh = new ActiveKey(databaseId, key, this);
                  indexesOf(databaseId).forEach(index -> index.activate(fresh));
                  return fresh;
                });
    report();
    return claimed;
  }

  /** Puts a key back to rest. */
  public void release(long databaseId, Key key) {
    ActiveKey released = active(databaseId).remove(key);
    if (released != null) {
      indexesOf(databaseId).forEach(index -> index.rest(released));
      released.changes().close();
      report();
    }
  }

  /** A walk over the rows that an index has here. */
  public Walk walk(long indexId, byte[] bookmark) {
    return new Walk(existing(indexId), bookmark);
  }

  /** Frees the indexes that the catalog no longer has. */
  public void forgetDropped() {
    Catalog catalog = context.catalog().get();
    for (long id : List.copyOf(indexes.keySet())) {
      if (catalog.findTableOfIndex(id).isEmpty()) {
        requireNonNull(indexes.remove(id)).drop();
        hasGarbage = true;
      }
    }
    truncatedBefore.keySet().retainAll(indexes.keySet());
    databasesOnDisk =
        indexes.values().stream()
            .filter(IndexStore::isOnDisk)
            .map(IndexStore::databaseId)
            .collect(Collectors.toUnmodifiableSet());
    activeByDatabase
        .entrySet()
        .removeIf(
            entry -> entry.getValue().isEmpty() && indexesOf(entry.getKey()).findAny().isEmpty());
    report();
  }

  public void expire() {
    for (IndexStore index : indexes.values()) {
      hasGarbage |= index.expire();
    }
    publish();
    diskBytes = indexes.values().stream().mapToLong(IndexStore::diskBytes).sum();
    report();
  }

  /** The reply to {@link BinlogMessage.Measure}. */
  public byte[] measure() {
    ByteSink out = new ByteSink(64);
    indexes.forEach(
        (id, index) ->
            LongStream.of(id, index.rows(), index.memoryBytes(), index.diskBytes())
                .forEach(out::putVarLong));
    return out.toArray();
  }

  private void report() {
    long bytes = 0;
    for (IndexStore index : indexes.values()) {
      bytes += index.memoryBytes();
    }
    for (Map<Key, ActiveKey> keys : activeByDatabase.values()) {
      bytes += (long) Sizes.ACTIVE_KEY_BYTES * keys.size();
    }
    context.memory().add(bytes - reportedBytes);
    reportedBytes = bytes;
    context.hosting().slot(shard).holds(bytes + diskBytes);
  }

  /** The state as of {@link #offset}, in chunks. */
  public Snapshot save() {
    SnapshotWriter out = new SnapshotWriter();
    LongStream.concat(
            LongStream.of(SNAPSHOT_FORMAT, offset, highestArrival), Arrays.stream(received))
        .forEach(out::putLong);
    outbox.save(out);
    out.putLong(idempotencyKeys.size());
    idempotencyKeys.forEach(
        key ->
            LongStream.of(key.getMostSignificantBits(), key.getLeastSignificantBits())
                .forEach(out::putLong));
    out.putLong(attempts.size());
    attempts.forEach((long attempt) -> out.putLong(attempt));
    receipts.save(out);
    out.putLong(indexes.size());
    indexes.forEach(
        (id, index) -> {
          LongStream.of(
                  id, index.isOnDisk() ? ON_DISK : IN_MEMORY, truncatedBefore.getOrDefault(id, 0L))
              .forEach(out::putLong);
          index.save(out);
        });
    hasGarbage = false;
    Map<Long, DiskPart.Dump> dumps = new TreeMap<>();
    indexes.forEach(
        (id, index) -> {
          if (index instanceof DiskIndex disk) {
            disk.dump().ifPresent(dump -> dumps.put(id, dump));
          }
        });
    return new Snapshot(out.finish(), dumps);
  }

  /** Adds the rows of one of the chunks that follow the state in a {@link Snapshot}. */
  public void restoreRows(byte[] chunk) {
    for (Entries entry = new Entries(Checksums.open(snapshotName(), chunk)); entry.next(); ) {
      IndexStore index = store(entry.indexId());
      if (index != null) {
        index.insert(entry.key(), entry.time(), entry.arrival(), entry.data(), entry.rowAt());
      }
    }
    indexes.values().forEach(index -> index.commit(offset));
  }

  public void restore(Queue<byte[]> chunks) {
    SnapshotReader in = new SnapshotReader(snapshotName(), chunks);
    int format = (int) in.getLong();
    Formats.check(snapshotName(), format, SNAPSHOT_FORMAT);
    offset = in.getLong();
    highestArrival = in.getLong();
    Arrays.setAll(received, source -> in.getLong());
    outbox.restore(in);
    for (long left = in.getLong(); left > 0; left--) {
      remember(new UUID(in.getLong(), in.getLong()));
    }
    for (long left = in.getLong(); left > 0; left--) {
      rememberAttempt(in.getLong());
    }
    if (format >= 2) {
      receipts.restore(in);
    }
    for (long left = in.getLong(); left > 0; left--) {
      long id = in.getLong();
      boolean inMemory = in.getLong() == IN_MEMORY;
      truncatedBefore.put(id, in.getLong());
      IndexStore index = store(id);
      if (index != null) {
        index.restore(in);
      } else {
        hasGarbage = true;
        long count = in.getLong();
        for (long keys = inMemory ? count : 0; keys > 0; keys--) {
          in.getSized();
        }
      }
    }
    report();
  }

  private String snapshotName() {
    return "the snapshot of shard " + shard;
  }

  boolean isOpen() {
    return open;
  }

  /** The binlog has stopped. Keys in use have to be claimed anew from its successor. */
  public void close() {
    if (!open) {
      return;
    }
    open = false;
    indexes
        .values()
        .forEach(
            index -> {
              if (index instanceof DiskIndex disk) {
                disk.close();
              }
            });
    activeByDatabase.values().forEach(keys -> keys.values().forEach(key -> key.changes().close()));
    context.memory().add(-reportedBytes);
    reportedBytes = 0;
  }
}
