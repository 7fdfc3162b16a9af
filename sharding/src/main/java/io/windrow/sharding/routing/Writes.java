package io.windrow.sharding.routing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import com.google.common.primitives.Longs;
import io.windrow.cluster.member.Peers;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Holders;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Load;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Key;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Indexer;
import io.windrow.core.timeline.KeptChange;
import io.windrow.execution.order.RowList;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Entries;
import io.windrow.window.protocol.Offset;
import io.windrow.window.protocol.Parcels;
import io.windrow.window.protocol.Proposal;
import io.windrow.window.protocol.Receipt;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.transfer.Waiting;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The write path. Each row goes to the binlog of its key in the table's first index, with its
 * entries for all indexes; that binlog persists them together and sees them through to the other
 * shards.
 */
public final class Writes {
  /**
   * A large write goes out in rounds of this many bytes of rows, which bounds what waits in the
   * binlogs.
   */
  static final int ROUND_BYTES = 4 << 20;

  /**
   * A round is there as entries, as an event, as its serialized form, and as parcels for other
   * shards.
   */
  private static final int COPIES_OF_A_ROUND = 5;

  /** What a row takes in an entry, and in the lists that it passes, beside its own bytes. */
  private static final int ENTRY_BYTES = 48;

  /** So many shards copy rows for an index build at one time. */
  private static final int COPIES_IN_FLIGHT = 4;

  private static final Duration RETRY_AFTER = Duration.ofMillis(10);

  private static final String CUT_TOPIC = "cut";

  private final Region region;
  private final ShardContext context;
  private final Duration timeout;
  private final Arrivals arrivals;
  private final Peers peers;
  private final Proposer proposer;

  public Writes(
      Region region, ShardContext context, Arrivals arrivals, Peers peers, Duration timeout) {
    this.region = region;
    this.context = context;
    this.timeout = timeout;
    this.arrivals = arrivals;
    this.peers = peers;
    proposer = new Proposer(this, context, timeout);
    peers.serve(
        CUT_TOPIC,
        stamp -> {
          arrivals.advanceTo(Longs.fromByteArray(stamp));
          return stamp;
        });
  }

  /** Completes when every binlog has recovered and has seen its earlier writes through. */
  public CompletableFuture<Void> sync(Duration patience) {
    return region
        .askAll(BinlogMessage.Sync::new, patience)
        .thenAccept(
            replies ->
                replies.forEach(reply -> arrivals.advanceTo(Longs.fromByteArray(reply.get(0)))));
  }

  /** Takes arrival stamps for so many rows, and returns the first. */
  public long reserve(long rows) {
    return arrivals.reserve(rows);
  }

  /** About the heap that storing the rows takes while it lasts. */
  public static long heapFor(Table table, Page rows) {
    long lists = (long) ENTRY_BYTES * rows.rowCount();
    double round = Math.min(1, (double) ROUND_BYTES / (rows.data().length + 1));
    return lists
        + (long)
            (round
                * (double) (rows.data().length + lists)
                * table.indexes().size()
                * COPIES_OF_A_ROUND);
  }

  /**
   * Completes when the rows are on disk and visible in every index. A repeat with the same key and
   * rows changes nothing.
   */
  public CompletableFuture<Void> insert(
      Table table, Page rows, @Nullable String idempotencyKey, long firstStamp) {
    if (table.hasPrimaryKey()) {
      return proposer
          .propose(table, Proposer.each(Proposal.Kind.PUT, 0, rows, firstStamp), idempotencyKey)
          .thenRun(() -> {});
    }
    return rounds(
        new Change(Entries.Kind.INSERT, table.id(), idempotencyKey, 0),
        stamped(rows, firstStamp),
        0);
  }

  /** The same for rows of a load, which no reader sees yet. */
  public CompletableFuture<Void> stage(Load load, Page rows, long firstStamp) {
    return rounds(
        new Change(Entries.Kind.STAGE, load.tableId(), null, load.id()),
        stamped(rows, firstStamp),
        0);
  }

  /**
   * Stores rows with the arrivals that they had, which their history names. No two have one primary
   * key.
   */
  public CompletableFuture<Void> restore(Table table, RowList rows) {
    IntStream.range(0, rows.size()).forEach(row -> arrivals.advanceTo(rows.arrival(row)));
    return rounds(new Change(Entries.Kind.INSERT, table.id(), null, 0), rows, 0);
  }

  public Proposer proposer() {
    return proposer;
  }

  private static RowList stamped(Page rows, long firstStamp) {
    RowList stamped = new RowList();
    rows.forEach(
        (data, at) -> stamped.add(data, at, 0, Arrivals.after(firstStamp, stamped.size()), 0));
    return stamped;
  }

  /**
   * Keeps a receipt under an idempotency key, durably, unless there is one. It gives the one that
   * stands.
   */
  public CompletableFuture<Receipt> keep(Table table, String idempotencyKey, Receipt receipt) {
    UUID id = idOf(table, idempotencyKey, 0);
    return region
        .askBinlog(
            Math.floorMod(id.getLeastSignificantBits(), region.shards()),
            replyTo -> new BinlogMessage.Keep(id, receipt.encode(), replyTo),
            timeout)
        .thenApply(reply -> Receipt.decode(reply.get(0)));
  }

  /**
   * Keeps those offsets of a source that have the next version, durably. It gives all that stand.
   */
  public CompletableFuture<List<Offset>> advance(long sourceId, List<Offset> offsets) {
    return region
        .askBinlog(
            (int) (sourceId % region.shards()),
            replyTo -> new BinlogMessage.Advance(sourceId, offsets, replyTo),
            timeout)
        .thenApply(reply -> reply.stream().map(Offset::decode).toList());
  }

  /**
   * Removes stored rows, as a read gave them, from every index. It goes on if its caller gives up.
   */
  public CompletableFuture<Void> delete(Table table, RowList rows) {
    Change change = new Change(Entries.Kind.DELETE, table.id(), null, 0);
    List<Index> before = context.catalog().get().table(table.id()).indexes();
    return rounds(change, rows, 0)
        .thenCompose(
            done -> {
              List<Index> after = context.catalog().get().table(table.id()).indexes();
              // A build may have copied a row from an index that the delete had not reached yet.
              return after.equals(before) && after.stream().allMatch(Index::ready)
                  ? CompletableFuture.completedFuture(null)
                  : sync(timeout).thenCompose(synced -> rounds(change, rows, 0));
            });
  }

  private record Change(
      Entries.Kind kind, long tableId, @Nullable String idempotencyKey, long load) {}

  private CompletableFuture<Void> rounds(Change change, RowList rows, int from) {
    RowList round = new RowList();
    for (long bytes = 0;
        from + round.size() < rows.size() && bytes < ROUND_BYTES;
        round.add(rows, from + round.size())) {
      bytes += RowLayout.size(rows.data(from + round.size()), rows.offset(from + round.size()));
    }
    CompletableFuture<Void> sent =
        send(change, round, from, 0, System.nanoTime() + timeout.toNanos());
    return from + round.size() == rows.size()
        ? sent
        : sent.thenCompose(done -> rounds(change, rows, from + round.size()));
  }

  /**
   * {@code rehomed} is 0, or tells apart the rows that were refused by different shards and now
   * have another first index.
   */
  private CompletableFuture<Void> send(
      Change change, RowList rows, int roundStart, long rehomed, long deadline) {
    Table table = context.catalog().get().table(change.tableId());
    List<Indexer> indexers =
        table.indexes().stream().map(index -> context.indexers().create(table, index)).toList();
    Parcels[] byHome = new Parcels[region.shards()];
    int[] homes = new int[rows.size()];
    boolean keepsHistory = table.keepsHistory();
    long now = context.clock().millis();
    for (int row = 0; row < rows.size(); row++) {
      byte[] data = rows.data(row);
      int at = rows.offset(row);
      for (int i = 0; i < indexers.size(); i++) {
        Key key = indexers.get(i).key(data, at);
        int shard = Addresses.shardOf(byHome.length, table.database().id(), key);
        homes[row] = i == 0 ? shard : homes[row];
        if (byHome[homes[row]] == null) {
          byHome[homes[row]] = new Parcels(change.load());
        }
        byHome[homes[row]].add(
            shard,
            change.kind(),
            table.indexes().get(i).id(),
            key,
            indexers.get(i).time(data, at),
            rows.arrival(row),
            data,
            at);
      }
      if (keepsHistory) {
        Entries.keep(
            byHome[homes[row]].of(homes[row]),
            table.id(),
            change.kind() == Entries.Kind.DELETE
                ? KeptChange.deleted(rows.arrival(row), now)
                : KeptChange.written(rows.arrival(row), data, at));
      }
    }
    UUID first =
        change.idempotencyKey() == null ? null : idOf(table, change.idempotencyKey(), roundStart);
    UUID id =
        first == null
            ? null
            : new UUID(first.getMostSignificantBits() + rehomed, first.getLeastSignificantBits());
    return Region.all(
        IntStream.range(0, byHome.length)
            .filter(home -> byHome[home] != null)
            .mapToObj(
                home ->
                    write(
                        home,
                        table,
                        id,
                        0,
                        byHome[home],
                        deadline,
                        () -> {
                          RowList again = new RowList();
                          IntStream.range(0, rows.size())
                              .filter(row -> homes[row] == home)
                              .forEach(row -> again.add(rows, row));
                          boolean sameHomes =
                              context.catalog().get().table(table.id()).indexes().get(0).id()
                                  == table.indexes().get(0).id();
                          return send(
                              change,
                              again,
                              roundStart,
                              sameHomes ? rehomed : rehomed * region.shards() + home + 1,
                              deadline);
                        }))
            .toList());
  }

  static UUID idOf(Table table, String idempotencyKey, int roundStart) {
    HashCode hash =
        Hashing.sha256()
            .newHasher()
            .putLong(table.id())
            .putInt(roundStart)
            .putString(idempotencyKey, UTF_8)
            .hash();
    ByteBuffer bits = ByteBuffer.wrap(hash.asBytes());
    return new UUID(bits.getLong(), bits.getLong());
  }

  /**
   * A binlog that is full, or that knows other indexes, changes nothing; then {@code again} starts
   * over.
   */
  private CompletableFuture<Void> write(
      int home,
      Table table,
      @Nullable UUID id,
      long catalogVersion,
      Parcels parcels,
      long deadline,
      Supplier<CompletableFuture<Void>> again) {
    return this.<Void>write(
        home,
        table,
        id,
        catalogVersion,
        parcels,
        deadline,
        again,
        values -> CompletableFuture.completedFuture(null));
  }

  <T> CompletableFuture<T> write(
      int home,
      Table table,
      @Nullable UUID id,
      long catalogVersion,
      Parcels parcels,
      long deadline,
      Supplier<CompletableFuture<T>> again,
      Function<List<byte[]>, CompletableFuture<T>> then) {
    List<Long> indexIds = table.indexes().stream().map(Index::id).toList();
    long attempt = context.hosting().isClustered() ? arrivals.next() : 0;
    return region
        .write(
            home,
            replyTo ->
                new BinlogMessage.Write(
                    table.id(), indexIds, id, attempt, catalogVersion, parcels.toList(), replyTo))
        .thenCompose(
            reply -> {
              if (reply.untouched() && System.nanoTime() - deadline < 0) {
                return region.after(RETRY_AFTER).thenCompose(due -> again.get());
              }
              return then.apply(reply.orThrow());
            });
  }

  /**
   * Removes all rows that were stamped before now. It is one write, so it too happens everywhere or
   * nowhere.
   */
  public CompletableFuture<Void> truncate(long tableId) {
    return truncate(tableId, cut());
  }

  /** The same for those before a stamp. Doing it twice does no harm. */
  public CompletableFuture<Void> truncate(long tableId, long before) {
    return everywhere(
        tableId,
        (table, parcels) -> {
          markAll(table, parcels, Entries.Kind.TRUNCATE, 0, before);
          if (table.keepsHistory()) {
            Entries.keep(
                parcels.of(0), tableId, KeptChange.truncated(before, context.clock().millis()));
          }
        },
        System.nanoTime() + timeout.toNanos());
  }

  /** Has every shard adopt a load that is committed. Doing it twice does no harm. */
  public CompletableFuture<Void> adopt(Load load) {
    return everywhere(
        load.tableId(),
        (table, parcels) -> {
          // The old rows go first, or under a TTL by count a merge could drop new ones for them.
          if (load.overwrites()) {
            markAll(table, parcels, Entries.Kind.TRUNCATE, 0, load.firstArrival());
          }
          markAll(table, parcels, Entries.Kind.ADOPT, load.id(), load.firstArrival());
        },
        System.nanoTime() + timeout.toNanos());
  }

  /** Adds an entry for each index in each shard. */
  private void markAll(Table table, Parcels parcels, Entries.Kind kind, long time, long arrival) {
    for (int shard = 0; shard < region.shards(); shard++) {
      for (Index index : table.indexes()) {
        Entries.write(parcels.of(shard), kind, index.id(), new Key(new byte[0]), time, arrival);
      }
    }
  }

  /**
   * A stamp above that of every acknowledged row, and below that of every later one, whatever the
   * nodes' clocks say. It blocks.
   */
  public long cut() {
    Waiting.join(sync(timeout));
    long stamp = arrivals.next();
    peers.callAll(peers.others(), CUT_TOPIC, Longs.toByteArray(stamp), timeout);
    return stamp;
  }

  /** One write with entries for all shards. */
  private CompletableFuture<Void> everywhere(
      long tableId, BiConsumer<Table, Parcels> entries, long deadline) {
    Catalog catalog = context.catalog().get();
    Table table = catalog.table(tableId);
    Parcels parcels = new Parcels();
    entries.accept(table, parcels);
    return write(
        0,
        table,
        null,
        catalog.version(),
        parcels,
        deadline,
        () -> everywhere(tableId, entries, deadline));
  }

  /**
   * Copies a table's rows into an index that is in the catalog but not ready. Writes go on
   * meanwhile. It blocks, and runs {@code afterStep} as it goes, which may throw.
   */
  public void fill(long tableId, long indexId, Runnable afterStep) {
    Waiting.join(sync(timeout));
    for (Index source : Holders.of(context.catalog().get().table(tableId))) {
      Steps<List<byte[]>> steps =
          new Steps<>(
              region.shards(),
              (shard, bookmark) ->
                  region.askBinlog(
                      shard,
                      replyTo -> new BinlogMessage.Copy(bookmark, source.id(), indexId, replyTo),
                      timeout),
              reply -> reply.get(0));
      while (steps.hasNext()) {
        steps.next(COPIES_IN_FLIGHT);
        afterStep.run();
      }
    }
  }
}
