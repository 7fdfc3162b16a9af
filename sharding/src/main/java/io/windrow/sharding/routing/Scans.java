package io.windrow.sharding.routing;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Load;
import io.windrow.core.catalog.Loads;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.Reservation;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.ArrivalRange;
import io.windrow.core.timeline.Place;
import io.windrow.core.work.Traffic;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.storage.index.Walk;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Read;
import io.windrow.window.protocol.StampedRows;
import io.windrow.window.transfer.Waiting;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.LongFunction;
import java.util.function.Supplier;

/** Reads whole tables in steps, for statements. Its calls block. */
public final class Scans {
  /** What an index holds, over all shards. Expired rows count until they are removed. */
  public record Usage(long rows, long memoryBytes, long diskBytes) {
    public static final Usage NONE = new Usage(0, 0, 0);

    public Usage plus(Usage other) {
      return new Usage(
          rows + other.rows, memoryBytes + other.memoryBytes, diskBytes + other.diskBytes);
    }
  }

  /**
   * These are read while the rows of another are used. Beside requests none is, so that a scan
   * takes one core at a time.
   */
  private static final int STEPS_AHEAD = 2;

  private static final int MOST_ATTEMPTS = 5;

  /** The reply to a step, and the catalog under which it was read. */
  private record Piece(Catalog known, List<byte[]> values) {}

  private final Region region;
  private final Reads reads;
  private final Supplier<Catalog> catalog;
  private final Traffic traffic;
  private final Duration timeout;

  public Scans(
      Region region, Reads reads, Supplier<Catalog> catalog, Traffic traffic, Duration timeout) {
    this.region = region;
    this.reads = reads;
    this.catalog = catalog;
    this.traffic = traffic;
    this.timeout = timeout;
  }

  /**
   * Runs scans as of the current version of the catalog, which it gives to {@code statement}. That
   * starts over if a load removes rows of a table while it reads.
   */
  public <T> T consistently(LongFunction<T> statement) {
    for (int attempt = 1; ; attempt++) {
      try {
        return statement.apply(catalog.get().version());
      } catch (WindrowException e) {
        if (!Outdated.caused(e) || attempt == MOST_ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  /**
   * Visits the rows that pass the scan's filter, in any order and in the table's layout. A row
   * comes once for each part that has it, and no row of a load that committed after the catalog's
   * version {@code asOf}. It ends early once {@code enough} says so.
   */
  public void scan(
      BatchPlan.TableScan scan, long asOf, Walk.Visitor visitor, BooleanSupplier enough) {
    Tuple tuple = new Tuple(1);
    Pass pass =
        new Pass(
            scan.table(),
            asOf,
            enough,
            reads.inLayoutOf(
                scan.table(),
                (time, arrival, data, at) -> {
                  tuple.set(0, data, at);
                  if (scan.filter().test(tuple)) {
                    visitor.accept(time, arrival, data, at);
                  }
                }));
    for (BatchPlan.Part part : scan.parts()) {
      if (part.keys() == null) {
        pass.shards(part.index().id());
      } else {
        part.keys().forEach(key -> pass.key(new RequestPlan.Read(scan.table(), part.index()), key));
      }
    }
  }

  private final class Pass {
    private final Table table;
    private final long asOf;
    private final BooleanSupplier enough;
    private final Walk.Visitor visitor;
    private final Traffic.Quota quota = traffic.quota();

    Pass(Table table, long asOf, BooleanSupplier enough, Walk.Visitor visitor) {
      this.table = table;
      this.asOf = asOf;
      this.enough = enough;
      this.visitor = visitor;
    }

    /** A step is bounded, and its statement has reserved the room. */
    private CompletableFuture<Piece> step(
        BiFunction<Catalog, Reservation, CompletableFuture<List<byte[]>>> read) {
      Reservation memory = Reservation.unlimited();
      return reads.consistently(
          memory, known -> read.apply(known, memory).thenApply(values -> new Piece(known, values)));
    }

    void key(RequestPlan.Read read, Key key) {
      long[] next = {Long.MAX_VALUE, Long.MAX_VALUE};
      byte[] rows;
      do {
        Place from = new Place(next[0], next[1]);
        Piece piece =
            Waiting.join(
                step(
                    (known, memory) ->
                        reads
                            .piece(known, read, key, Long.MIN_VALUE, from, Long.MAX_VALUE, memory)
                            .thenApply(List::of)));
        rows = piece.values().get(0);
        StampedRows.forEach(
            rows,
            (time, arrival, data, at) -> {
              next[0] = time;
              next[1] = arrival - 1;
            });
        visit(piece.known(), rows);
      } while (rows.length >= StampedRows.PIECE_BYTES && !enough.getAsBoolean());
    }

    void shards(long indexId) {
      long databaseId = table.database().id();
      Steps<Piece> steps =
          new Steps<>(
              region.shards(),
              (shard, bookmark) ->
                  step(
                      (known, memory) ->
                          reads.read(
                              shard,
                              replyTo ->
                                  new Read.Scan(
                                      databaseId,
                                      known.loads().epoch(databaseId),
                                      indexId,
                                      bookmark,
                                      replyTo),
                              memory)),
              piece -> piece.values().get(0));
      while (steps.hasNext() && !enough.getAsBoolean()) {
        Piece piece = steps.next(quota.isContended() ? 0 : STEPS_AHEAD);
        visit(piece.known(), piece.values().get(1));
      }
    }

    private void visit(Catalog known, byte[] rows) {
      List<Load> since =
          known.version() == asOf
              ? List.of()
              : known.loads().of(table.id()).stream()
                  .filter(load -> load.isStaged() && load.committedAt() > asOf)
                  .toList();
      if (since.size() >= Loads.REMEMBERED
          || since.stream().anyMatch(load -> load.overwrites() || table.expiresByCount())) {
        throw Outdated.error(
            "table \"" + table.name() + "\" was loaded anew while the statement read it");
      }
      List<ArrivalRange> later =
          since.stream()
              .map(load -> new ArrivalRange(load.firstArrival(), load.lastArrival()))
              .toList();
      StampedRows.forEach(
          rows,
          later.isEmpty()
              ? visitor
              : (time, arrival, data, at) -> {
                if (later.stream().noneMatch(range -> range.contains(arrival))) {
                  visitor.accept(time, arrival, data, at);
                }
              });
      quota.rest();
    }
  }

  /** The usage of every index that has rows, by its id. */
  public Map<Long, Usage> usage() {
    Map<Long, Usage> usage = new HashMap<>();
    for (List<byte[]> reply : Waiting.join(region.askAll(BinlogMessage.Measure::new, timeout))) {
      for (ByteSource in = new ByteSource(reply.get(0)); in.hasMore(); ) {
        usage.merge(
            in.getVarLong(),
            new Usage(in.getVarLong(), in.getVarLong(), in.getVarLong()),
            Usage::plus);
      }
    }
    return usage;
  }
}
