package io.windrow.storage.index;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.Effort;
import io.windrow.core.timeline.Expiry;
import io.windrow.core.timeline.KeyedRows;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import io.windrow.storage.segment.LayeredRows;
import io.windrow.storage.segment.Merging;
import io.windrow.storage.segment.RowView;
import io.windrow.storage.snapshot.Chunk;
import io.windrow.storage.snapshot.Shelf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An index in memory. Each load that is under way has segments of its own, which no reader has to
 * pass.
 */
public final class MemoryIndex implements IndexStore {
  private final Table table;
  private final boolean hasPrimaryKey;
  private final Expiry expiry;
  private final Merging merging;
  private final Removals removals;
  private final Runnable onMerged;
  private final LayeredRows rows;
  private final Map<Long, LayeredRows> staged = new ConcurrentHashMap<>();

  /** The key whose expired rows have gone since the last insert or commit. */
  private @Nullable Key swept;

  private boolean deleted;
  private long eventMillis;

  /** {@code countMayFall} and {@code onMerged} are as in {@link LayeredRows}. */
  public MemoryIndex(
      Table table,
      Expiry expiry,
      BooleanSupplier countMayFall,
      Merging merging,
      Removals removals,
      Runnable onMerged) {
    this.table = table;
    hasPrimaryKey = table.hasPrimaryKey();
    this.expiry = expiry;
    this.merging = merging;
    this.removals = removals;
    this.onMerged = onMerged;
    rows = new LayeredRows(expiry, countMayFall, merging, onMerged);
  }

  @Override
  public Table table() {
    return table;
  }

  @Override
  public Expiry expiry() {
    return expiry;
  }

  @Override
  public void begin(long offset, long epochMillis) {
    eventMillis = epochMillis;
  }

  @Override
  public boolean insert(Key key, long time, long arrival, byte[] data, int at) {
    swept = null;
    return rows.insert(key, time, arrival, data, at);
  }

  @Override
  public void stage(long load, Key key, long time, long arrival, byte[] data, int at) {
    aside(load).insert(key, time, arrival, data, at);
  }

  private LayeredRows aside(long load) {
    LayeredRows known = staged.get(load);
    return known != null
        ? known
        : staged.computeIfAbsent(
            load, unused -> new LayeredRows(expiry, () -> false, merging, onMerged));
  }

  /** For a moment the rows are in both places, where a reader finds each once. */
  @Override
  public void adopt(long load) {
    swept = null;
    Optional.ofNullable(staged.get(load)).ifPresent(rows::adopt);
    abandon(id -> id == load);
  }

  @Override
  public boolean abandon(LongPredicate isGivenUp) {
    List<Long> loads = staged.keySet().stream().filter(isGivenUp::test).toList();
    loads.forEach(load -> requireNonNull(staged.remove(load)).close());
    return !loads.isEmpty();
  }

  /** Expired rows go first, or a delete could bring one back. */
  @Override
  public void delete(Key key, long time, long arrival) {
    if (expiry.countsRows() && !key.equals(swept)) {
      rows.deleteExpired(key, eventMillis);
      swept = key;
      // Merges have removed others without a word.
      RowCursor left = rows.view().open(key, Effort.UNBOUNDED);
      if (left != null && left.seekAtOrAfter(Long.MIN_VALUE, Long.MIN_VALUE)) {
        removals.removed(key, Place.FIRST, new Place(left.time(), left.arrival()));
      }
    }
    deleted = true;
    if (hasPrimaryKey) {
      rows.deleteOnce(key, time, arrival); // one binlog has decided it, and no load is staged
    } else if (!rows.delete(key, time, arrival)) {
      staged.values().forEach(load -> load.delete(key, time, arrival));
    }
  }

  @Override
  public void truncate(long arrival) {
    rows.truncate(arrival);
  }

  @Override
  public void commit() {
    if (deleted && merging.isTight().getAsBoolean()) {
      rows.upkeep(Duration.ofSeconds(1)); // someone is making room
    }
    swept = null;
    deleted = false;
  }

  @SuppressWarnings("ReferenceEquality") // nearly every read has that one
  private RowView view(Sight sight) {
    if (sight == Sight.PLAIN) {
      return rows.view();
    }
    // These come first: a load that is no longer here has been adopted.
    List<RowView> loaded =
        sight.loads().stream()
            .flatMap(load -> Stream.ofNullable(staged.get(load)))
            .map(LayeredRows::view)
            .toList();
    return rows.view().with(loaded, sight.floor());
  }

  @Override
  public @Nullable RowCursor open(Key key, Sight sight, Effort effort) {
    return view(sight).open(key, effort);
  }

  @Override
  public KeyedRows keysFrom(@Nullable Key first, Sight sight) {
    return view(sight).keysFrom(first);
  }

  @Override
  public boolean upkeep(Duration elapsed) {
    rows.upkeep(elapsed);
    return rows.hasLostRows();
  }

  @Override
  public long rows() {
    return rows.rows();
  }

  /** The heap that it takes, with its staged rows. Any thread may ask this, and the next two. */
  public long bytes() {
    return rows.bytes() + sum(LayeredRows::bytes);
  }

  public long tailBytes() {
    return rows.tailBytes() + sum(LayeredRows::tailBytes);
  }

  /** How many of its bytes these loads would free again if they overwrote it now. */
  public long bytesInBoth(LongPredicate overwrites) {
    return staged.isEmpty()
        ? 0
        : Math.min(
            rows.bytes(),
            Maps.filterKeys(staged, overwrites::test).values().stream()
                .mapToLong(LayeredRows::bytes)
                .sum());
  }

  private long sum(ToLongFunction<LayeredRows> size) {
    return staged.isEmpty() ? 0 : staged.values().stream().mapToLong(size).sum();
  }

  /** Makes segments of its tails. */
  public void flush() {
    rows.flush();
    staged.values().forEach(LayeredRows::flush);
  }

  @Override
  public Image capture(boolean reclaims) {
    LayeredRows.Stored own = rows.store();
    Map<Long, LayeredRows.Stored> loads =
        Map.copyOf(Maps.transformValues(staged, LayeredRows::store));
    return (out, draft) -> {
      write(own, out, draft);
      loads.forEach(
          (load, stored) -> {
            out.putVarLong(load);
            write(stored, out, draft);
          });
    };
  }

  private static void write(LayeredRows.Stored stored, ByteSink out, Shelf.Draft draft) {
    out.putLong(stored.floor());
    out.putVarLong(stored.segments().size());
    for (List<byte[]> slabs : stored.segments()) {
      out.putVarLong(slabs.size());
      slabs.forEach(slab -> Chunk.write(draft.share(slab), out));
    }
  }

  @Override
  public void restore(ByteSource in, Shelf shelf) {
    rows.restore(read(in, shelf));
    while (in.hasMore()) {
      aside(in.getVarLong()).restore(read(in, shelf));
    }
  }

  private static LayeredRows.Stored read(ByteSource in, Shelf shelf) {
    long floor = in.getLong();
    List<List<byte[]>> segments = new ArrayList<>();
    for (int left = in.getVarInt(); left > 0; left--) {
      List<byte[]> slabs = new ArrayList<>();
      for (int slabsLeft = in.getVarInt(); slabsLeft > 0; slabsLeft--) {
        slabs.add(shelf.getShared(Chunk.read(in)));
      }
      segments.add(slabs);
    }
    return new LayeredRows.Stored(floor, segments);
  }

  @Override
  public void close() {
    rows.close();
    abandon(load -> true);
  }
}
