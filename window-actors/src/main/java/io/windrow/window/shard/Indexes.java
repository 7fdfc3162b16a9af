package io.windrow.window.shard;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Streams;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Load;
import io.windrow.core.catalog.Loads;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.ByteSink;
import io.windrow.core.timeline.Expiry;
import io.windrow.storage.index.DiskIndex;
import io.windrow.storage.index.IndexStore;
import io.windrow.storage.index.MemoryIndex;
import io.windrow.window.protocol.Entries;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a shard. The binlog applies entries to them, and any thread may {@link #find} an
 * index and read it.
 */
public final class Indexes {
  /** Beyond the size of so many full tails in one shard, the large ones become segments early. */
  private static final int MOST_TAILS = 2;

  private final int shard;
  private final ShardContext context;
  private final Map<Long, IndexStore> stores = new ConcurrentHashMap<>();
  private final ActiveKeys active = new ActiveKeys(this);
  private final Replacements replacements = new Replacements();
  private long highestArrival;
  private boolean hasGarbage;
  private boolean loadGivenUp;
  private volatile long diskBytes;
  private volatile boolean recovered;
  private volatile boolean open = true;
  private volatile boolean following;

  /** A standby has all events that came before this catalog. */
  private volatile @Nullable Catalog level;

  // Merges report too, so the lock guards these.
  private long reportedBytes;
  private long reportedInBoth;
  private long reportedFollowing;

  Indexes(int shard, ShardContext context) {
    this.shard = shard;
    this.context = context;
  }

  ShardContext context() {
    return context;
  }

  /** Null if the index has never had a row here, or was dropped. */
  public @Nullable IndexStore find(long indexId) {
    return stores.get(indexId);
  }

  public ActiveKeys active() {
    return active;
  }

  public Replacements replacements() {
    return replacements;
  }

  /** The store of an index, made on first use; null if the index was dropped. */
  @Nullable IndexStore store(long indexId) {
    IndexStore known = stores.get(indexId);
    if (known != null) {
      return known;
    }
    Catalog catalog = context.catalog().get();
    if (indexId > catalog.version()) {
      throw new WindrowException(
          ErrorCode.UNAVAILABLE, "this node does not have the catalog of shard " + shard + " yet");
    }
    IndexStore store =
        stores.computeIfAbsent(
            indexId,
            id -> catalog.findTableOfIndex(id).map(table -> newStore(table, id)).orElse(null));
    hasGarbage |= store == null;
    return store;
  }

  private IndexStore newStore(Table table, long indexId) {
    Expiry expiry = new Expiry(table.findIndex(indexId).orElseThrow(), context.clock());
    IndexStore.Removals removals = active.removals(table.database().id(), indexId);
    // A replay has yet to reach its deletes, and an overwrite will remove the rows before it.
    BooleanSupplier countMayFall =
        () ->
            !recovered
                || context.catalog().get().loads().of(table.id()).stream()
                    .anyMatch(this::isYetToOverwrite);
    return table.isOnDisk()
        ? new DiskIndex(
            table,
            expiry,
            countMayFall,
            context
                .disk()
                .part(indexId, table.storageMode(), shard, context.hosting().isClustered()),
            removals)
        : new MemoryIndex(table, expiry, countMayFall, context.merging(), removals, this::report);
  }

  private boolean isYetToOverwrite(Load load) {
    Catalog known = level;
    return load.overwrites()
        && (!load.adopted()
            || (following
                && known != null
                && known.loads().find(load.id()).filter(Load::adopted).isEmpty()));
  }

  /**
   * Whether a standby keeps rows beyond a TTL by count, as it cannot tell that it has all of an
   * overwrite.
   */
  public boolean awaitsLevel() {
    Loads loads = context.catalog().get().loads();
    return stores.values().stream()
        .map(IndexStore::table)
        .filter(Table::expiresByCount)
        .flatMap(table -> loads.of(table.id()).stream())
        .anyMatch(load -> load.adopted() && isYetToOverwrite(load));
  }

  /** A standby has reached the journal's end since this was the catalog. */
  public void levelWith(Catalog known) {
    level = known;
  }

  /**
   * Applies the entries of the event at this offset. Those that belong to no index go to {@code
   * aside}.
   */
  void apply(long offset, long epochMillis, Entries entry, Consumer<Entries> aside) {
    Set<IndexStore> changed = new HashSet<>();
    long indexId = -1;
    IndexStore index = null;
    while (entry.next()) {
      if (!entry.kind().hasIndex()) {
        aside.accept(entry);
        continue;
      }
      if (entry.indexId() != indexId) {
        indexId = entry.indexId();
        index = store(indexId);
        if (index != null && changed.add(index)) {
          index.begin(offset, epochMillis);
        }
      }
      highestArrival = Math.max(highestArrival, entry.arrival());
      if (index != null) {
        apply(entry, index);
      }
    }
    replacements.commit(
        () -> {
          changed.forEach(IndexStore::commit);
          active.publish();
        });
    boundTails();
    report();
  }

  private void apply(Entries entry, IndexStore index) {
    switch (entry.kind()) {
      case INSERT -> {
        if (index.insert(entry.key(), entry.time(), entry.arrival(), entry.data(), entry.rowAt())) {
          active.applied(entry, index);
        }
      }
      case STAGE ->
          index.stage(
              entry.load(),
              entry.key(),
              entry.time(),
              entry.arrival(),
              entry.data(),
              entry.rowAt());
      case DELETE -> delete(entry, index);
      case REPLACE -> {
        if (index instanceof MemoryIndex) {
          replacements.inMemory(entry.key(), () -> replace(entry, index));
        } else {
          replacements.onDisk(entry.key());
          replace(entry, index);
        }
      }
      case ADOPT -> {
        index.adopt(entry.load());
        active.replaced(index.table().database().id(), entry.indexId());
      }
      default -> {
        index.truncate(entry.arrival());
        active.replaced(index.table().database().id(), entry.indexId());
        hasGarbage = true;
      }
    }
  }

  private void delete(Entries entry, IndexStore index) {
    index.delete(entry.key(), entry.time(), entry.arrival());
    active.applied(entry, index);
    hasGarbage = true;
  }

  private void replace(Entries entry, IndexStore index) {
    delete(entry, index);
    checkState(entry.next());
    highestArrival = Math.max(highestArrival, entry.arrival());
    apply(entry, index);
  }

  private Iterable<MemoryIndex> inMemory() {
    return Iterables.filter(stores.values(), MemoryIndex.class);
  }

  private void boundTails() {
    long most = 2L * MOST_TAILS * context.merging().tailBytes().getAsInt(); // with their links
    if (stores.size() > MOST_TAILS
        && Streams.stream(inMemory()).mapToLong(MemoryIndex::tailBytes).sum() > most) {
      Streams.stream(inMemory())
          .filter(index -> index.tailBytes() > most / stores.size())
          .forEach(MemoryIndex::flush);
    }
  }

  synchronized void report() {
    Loads loads = context.catalog().get().loads();
    long bytes = 0;
    long inBoth = 0;
    for (MemoryIndex index : open ? inMemory() : List.<MemoryIndex>of()) {
      bytes += index.bytes();
      inBoth += index.bytesInBoth(id -> loads.find(id).filter(Load::overwrites).isPresent());
    }
    long standby = following ? bytes : 0;
    inBoth = following ? 0 : inBoth;
    context.memory().addStandbys(standby - reportedFollowing);
    context
        .memory()
        .addRows(bytes - standby - (reportedBytes - reportedFollowing), inBoth - reportedInBoth);
    reportedBytes = bytes;
    reportedInBoth = inBoth;
    reportedFollowing = standby;
    if (open) {
      context.hosting().slot(shard).holds(bytes, diskBytes);
    }
  }

  /**
   * Frees the indexes that the catalog no longer has, and the rows of loads that it has given up.
   */
  public void forgetDropped() {
    Catalog catalog = context.catalog().get();
    for (long id : List.copyOf(stores.keySet())) {
      if (catalog.findTableOfIndex(id).isEmpty()) {
        requireNonNull(stores.remove(id)).close();
        hasGarbage = true;
      }
    }
    for (IndexStore index : stores.values()) {
      loadGivenUp |=
          index.abandon(load -> load <= catalog.version() && catalog.loads().find(load).isEmpty());
    }
    report();
  }

  public void upkeep(Duration elapsed) {
    for (IndexStore index : stores.values()) {
      hasGarbage |= index.upkeep(elapsed);
    }
    active.publish();
    active.forEach(ActiveKey::upkeep);
    diskBytes =
        Streams.stream(Iterables.filter(stores.values(), DiskIndex.class))
            .mapToLong(DiskIndex::diskBytes)
            .sum();
    report();
  }

  /** A bounded step of removing rows that no reader sees. It says whether another is needed. */
  public boolean purge() {
    return stores.values().stream().anyMatch(IndexStore::purge);
  }

  public long highestArrival() {
    return highestArrival;
  }

  /** Whether rows were removed since the last snapshot, and so are still on disk. */
  public boolean hasGarbage() {
    return hasGarbage;
  }

  /** Whether a replay would fill the heap with rows that the catalog has given up. */
  public boolean needsSnapshot() {
    return loadGivenUp;
  }

  /** The heap that its rows take. */
  public synchronized long bytes() {
    return reportedBytes;
  }

  /** The reply to {@link BinlogMessage.Measure}. */
  public byte[] measure() {
    ByteSink out = new ByteSink(64);
    stores.forEach(
        (id, index) ->
            LongStream.of(
                    id,
                    index.rows(),
                    index instanceof MemoryIndex memory ? memory.bytes() : 0,
                    index instanceof DiskIndex disk ? disk.diskBytes() : 0)
                .forEach(out::putVarLong));
    return out.toArray();
  }

  Map<Long, IndexStore.Image> capture(boolean reclaims) {
    hasGarbage = false;
    loadGivenUp = false;
    Map<Long, IndexStore.Image> images = new TreeMap<>();
    stores.forEach((id, index) -> images.put(id, index.capture(reclaims)));
    report();
    return images;
  }

  void restored(long highest) {
    highestArrival = highest;
    report();
  }

  public boolean isOpen() {
    return open;
  }

  /** All events so far are applied. */
  public void recovered() {
    recovered = true;
    forgetDropped();
  }

  /**
   * They are a standby's from now on. Its keys have no entities, and its memory gives way to
   * owners.
   */
  public void follow() {
    level = context.catalog().get();
    following = true;
    active.retireAll();
    report();
  }

  public boolean isFollowing() {
    return following;
  }

  /** They are an owner's from now on. */
  public void lead() {
    if (following) {
      forgetSnapshots();
      following = false;
      report();
    }
  }

  /** Lets go of what only the shard's next snapshot would need. */
  public void forgetSnapshots() {
    stores.values().forEach(IndexStore::forgetSnapshot);
  }

  void close() {
    if (open) {
      open = false;
      stores.values().forEach(IndexStore::close);
      active.retireAll();
      report();
    }
  }
}
