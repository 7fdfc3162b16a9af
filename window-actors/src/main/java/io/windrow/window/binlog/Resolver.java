package io.windrow.window.binlog;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import io.windrow.core.catalog.RowIdentity;
import io.windrow.core.catalog.RowVersions;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Key;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.Effort;
import io.windrow.core.timeline.Indexer;
import io.windrow.core.timeline.KeptChange;
import io.windrow.core.timeline.RowCursor;
import io.windrow.storage.index.IndexStore;
import io.windrow.storage.index.Sight;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.Entries;
import io.windrow.window.protocol.Parcel;
import io.windrow.window.protocol.Parcels;
import io.windrow.window.protocol.Proposal;
import io.windrow.window.shard.ShardState;
import it.unimi.dsi.fastutil.objects.Object2LongLinkedOpenHashMap;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides what {@link Proposal}s do to a table. All versions of a primary key pass one binlog, so
 * it knows the one that stands, and its entries reach each other shard in order.
 */
final class Resolver {
  /** A write through a node whose clock is behind still has to come after these. */
  private static final int RECENT_DELETIONS = 256;

  /** A known_at this close to now is a node's stamp, which only its clock can have set back. */
  private static final long CLOCKS_APART_MILLIS = 10_000;

  private static final Row NO_ROW = new Row(Long.MIN_VALUE, new byte[0], 0);

  /**
   * {@code unchanged} counts the proposals that changed nothing, or is {@link Proposal#CONFLICT}.
   */
  record Outcome(List<Parcel> parcels, long unchanged) {}

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Row(long arrival, byte[] data, int at) {
    boolean exists() {
      return data.length > 0;
    }
  }

  private record Spot(long tableId, Key key, long time) {}

  /** What the event that is being built does, which the indexes do not show yet. */
  static final class Pending {
    /** By table and primary key. */
    private final Map<Long, Map<Key, Row>> rows = new HashMap<>();

    /** For tables without one, all rows of a key and time that have been asked for. */
    private final Map<Spot, Set<Key>> present = new HashMap<>();
  }

  private final ShardState state;
  private final Object2LongLinkedOpenHashMap<Spot> deletions = new Object2LongLinkedOpenHashMap<>();

  Resolver(ShardState state) {
    this.state = state;
  }

  /** If it throws, or finds a conflict, it has changed nothing. */
  Outcome resolve(Table table, List<Proposal> proposals, Pending pending) {
    return new Write(table, pending).resolve(proposals);
  }

  private final class Write {
    private final Table table;
    private final Pending pending;
    private final List<Indexer> indexers;
    private final RowIdentity identity;
    private final RowVersions versions;
    private final @Nullable IndexStore home;
    private final boolean stamps;
    private final boolean keepsHistory;
    private final Map<Key, Row> earlier;
    private final Map<Key, Row> changed = new HashMap<>();
    private final SetMultimap<Spot, Key> added = HashMultimap.create();
    private final Parcels parcels = new Parcels();

    Write(Table table, Pending pending) {
      this.table = table;
      this.pending = pending;
      indexers =
          table.indexes().stream()
              .map(index -> state.context().indexers().create(table, index))
              .toList();
      identity = new RowIdentity(table);
      versions = new RowVersions(table.layout(), () -> table);
      home = state.indexes().find(table.indexes().get(0).id());
      stamps = table.stampsKnownAt();
      keepsHistory = table.keepsHistory();
      earlier = pending.rows.computeIfAbsent(table.id(), id -> new HashMap<>());
    }

    Outcome resolve(List<Proposal> proposals) {
      if (!proposals.stream().allMatch(this::findsWhatItExpects)) {
        return new Outcome(List.of(), Proposal.CONFLICT);
      }
      boolean keyed = table.hasPrimaryKey();
      long unchanged = 0;
      for (Proposal proposal : proposals) {
        Row row = row(proposal.arrival(), proposal.data(), proposal.at());
        unchanged += (keyed ? change(proposal, row) : addIfAbsent(row)) ? 0 : 1;
      }
      earlier.putAll(changed);
      added.forEach((spot, row) -> present(spot).add(row));
      return new Outcome(parcels.toList(), unchanged);
    }

    /** In the table's layout. */
    private Row row(long arrival, byte[] data, int at) {
      return RowLayout.schemaVersion(data, at) == table.schemaVersion()
          ? new Row(arrival, data, at)
          : new Row(arrival, versions.convert(data, at), 0);
    }

    private Key keyOf(Row row) {
      return indexers.get(0).key(row.data(), row.at());
    }

    private boolean repeats(Row one, Row other) {
      return one.exists() && identity.repeats(one.data(), one.at(), other.data(), other.at());
    }

    private long known(Row row) {
      return identity.known(row.data(), row.at());
    }

    private boolean findsWhatItExpects(Proposal proposal) {
      Row expected =
          switch (proposal.kind()) {
            case UPDATE -> row(0, proposal.other(), 0);
            case DELETE -> row(0, proposal.data(), proposal.at());
            default -> NO_ROW;
          };
      return !expected.exists() || repeats(standing(keyOf(expected)), expected);
    }

    private Row standing(Key key) {
      Row newer = changed.getOrDefault(key, earlier.get(key));
      if (newer != null) {
        return newer;
      }
      try (RowCursor rows = open(key)) {
        return rows != null && rows.seekAtOrBefore(Long.MAX_VALUE, Long.MAX_VALUE)
            ? row(rows.arrival(), rows.data(), rows.offset())
            : NO_ROW;
      }
    }

    private @Nullable RowCursor open(Key key) {
      return home == null ? null : home.open(key, Sight.PLAIN, Effort.UNBOUNDED);
    }

    private boolean change(Proposal proposal, Row row) {
      Key key = keyOf(row);
      Row old = standing(key);
      return switch (proposal.kind()) {
        case PUT -> put(key, old, row, stamps && isNow(known(row)));
        case PATCH ->
            put(
                key,
                old,
                patched(old, row, BitSet.valueOf(proposal.other())),
                stamps && isNow(known(row)));
        case UPDATE -> put(key, old, row, true);
        case PUT_IF_ABSENT -> !old.exists() && put(key, old, row, true);
        case LOAD -> load(key, old, row, proposal.value());
        case REMOVE, DELETE -> remove(key, old, row, proposal.value());
      };
    }

    private boolean isNow(long moment) {
      return Math.abs(state.context().clock().millis() - moment) < CLOCKS_APART_MILLIS;
    }

    private Row patched(Row old, Row row, BitSet kept) {
      RowWriter out = new RowWriter(table.layout());
      for (int column = 0; column < table.columns().size(); column++) {
        Row from = kept.get(column) && old.exists() ? old : row;
        out.copy(out.layout(), from.data(), from.at(), column);
      }
      return new Row(row.arrival(), out.finish(), 0);
    }

    /** The stamp of the key's last change, as far as it is remembered. */
    private long lastStamp(Key key, Row old) {
      return old.exists() || deletions.isEmpty()
          ? old.arrival()
          : deletions.getLong(new Spot(table.id(), key, 0));
    }

    /** The history goes by stamps, so those of a key rise in the order of its changes. */
    private long stampAfter(Key key, Row old, Row row) {
      long last = lastStamp(key, old);
      return row.arrival() > last ? row.arrival() : state.context().stampAfter().applyAsLong(last);
    }

    /**
     * A row that was known before the one that stands is history at once, unless it {@code wins}.
     */
    private boolean put(Key key, Row old, Row row, boolean wins) {
      if (repeats(old, row)) {
        return false;
      }
      boolean isEarlier = old.exists() && known(row) < known(old);
      if (isEarlier && !wins) {
        keep(row);
        return false;
      }
      long arrival = stampAfter(key, old, row);
      replace(
          key,
          old,
          isEarlier
              ? new Row(arrival, identity.knownAt(known(old), row.data(), row.at()), 0)
              : new Row(arrival, row.data(), row.at()));
      return true;
    }

    /** The rows of a load keep their stamps, so that it can be carried out twice. */
    private boolean load(Key key, Row old, Row row, long overwritesBefore) {
      boolean counts = old.exists() && old.arrival() >= overwritesBefore;
      if (counts && (old.arrival() == row.arrival() || repeats(old, row))) {
        return false;
      }
      if ((counts && known(row) != known(old))
          ? known(row) < known(old)
          : row.arrival() < lastStamp(key, old)) {
        keep(row);
        return false;
      }
      replace(key, old, row);
      return true;
    }

    private boolean remove(Key key, Row old, Row row, long moment) {
      Spot spot = new Spot(table.id(), key, 0);
      // Without a row here, the history may still have one that has expired.
      if (keepsHistory && (old.exists() || !deletions.containsKey(spot))) {
        long stamp = stampAfter(key, old, row);
        keep(new KeptChange(stamp, moment, identity.onlyKey(row.data(), row.at())));
        deletions.putAndMoveToLast(spot, stamp);
        if (deletions.size() > RECENT_DELETIONS) {
          deletions.removeFirstLong();
        }
      }
      if (old.exists()) {
        replace(key, old, NO_ROW);
      }
      return old.exists();
    }

    private boolean addIfAbsent(Row row) {
      Spot spot = new Spot(table.id(), keyOf(row), indexers.get(0).time(row.data(), row.at()));
      Key values = identity.of(row.data(), row.at());
      boolean absent = !present(spot).contains(values) && added.put(spot, values);
      if (absent) {
        addEntries(NO_ROW, row);
      }
      return absent;
    }

    private Set<Key> present(Spot spot) {
      return pending.present.computeIfAbsent(
          spot,
          unused -> {
            Set<Key> all = new HashSet<>();
            try (RowCursor rows = open(spot.key())) {
              for (boolean found = rows != null && rows.seekAtOrBefore(spot.time(), Long.MAX_VALUE);
                  rows != null && found && rows.time() == spot.time();
                  found = rows.previous()) {
                Row row = row(0, rows.data(), rows.offset());
                all.add(identity.of(row.data(), row.at()));
              }
            }
            return all;
          });
    }

    private void replace(Key key, Row old, Row row) {
      changed.put(key, row);
      addEntries(old, row);
    }

    private void addEntries(Row old, Row row) {
      for (int i = 0; i < indexers.size(); i++) {
        Key key = row.exists() ? indexers.get(i).key(row.data(), row.at()) : null;
        if (old.exists()) {
          Key oldKey = indexers.get(i).key(old.data(), old.at());
          add(oldKey.equals(key) ? Entries.Kind.REPLACE : Entries.Kind.DELETE, i, oldKey, old);
        }
        if (key != null) {
          add(Entries.Kind.INSERT, i, key, row);
        }
      }
      if (row.exists()) {
        keep(row);
      }
    }

    private void add(Entries.Kind kind, int index, Key key, Row row) {
      parcels.add(
          index == 0
              ? state.shard()
              : Addresses.shardOf(state.context().shards(), table.database().id(), key),
          kind,
          table.indexes().get(index).id(),
          key,
          indexers.get(index).time(row.data(), row.at()),
          row.arrival(),
          row.data(),
          row.at());
    }

    private void keep(Row row) {
      if (keepsHistory) {
        keep(KeptChange.written(row.arrival(), row.data(), row.at()));
      }
    }

    private void keep(KeptChange change) {
      Entries.keep(parcels.of(state.shard()), table.id(), change);
    }
  }
}
