package io.windrow.sharding.routing;

import io.windrow.compiler.syntax.Expression.Call;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.RowVersions;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.Limits;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Key;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Place;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.order.RowList;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.execution.request.KeyStore;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.KeyMessage;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.StampedRows;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * The read paths: fragments and fetches go to a key's entity, and scans walk the shards without
 * starting any.
 */
public final class Reads {
  /** What an index holds, over all shards. Expired rows count until they are removed. */
  public record Usage(long rows, long memoryBytes, long diskBytes) {
    public static final Usage NONE = new Usage(0, 0, 0);

    public Usage plus(Usage other) {
      return new Usage(
          rows + other.rows, memoryBytes + other.memoryBytes, diskBytes + other.diskBytes);
    }
  }

  /** Steps run on the dispatcher that serves requests, so a request waits behind few of them. */
  private static final int SCAN_STEPS_IN_FLIGHT = 2;

  private final Region region;
  private final Supplier<Catalog> catalog;
  private final Duration timeout;

  public Reads(Region region, Supplier<Catalog> catalog, Duration timeout) {
    this.region = region;
    this.catalog = catalog;
    this.timeout = timeout;
  }

  /** The stored rows as the plan of this deployment reaches them. */
  public KeyStore of(long deploymentId) {
    return new KeyStore() {
      @Override
      public CompletableFuture<List<byte[]>> evaluate(long databaseId, Key key, List<Call> calls) {
        List<KeyMessage.Call> sent = new ArrayList<>(calls.size());
        calls.forEach(call -> sent.add(new KeyMessage.Call(call.fragment(), call.probe().data())));
        return region
            .evaluate(Addresses.ofKey(databaseId, key), deploymentId, sent, timeout)
            .thenApply(Reply::orThrow);
      }

      @Override
      public CompletableFuture<RowList> fetch(
          RequestPlan.Read read, Key key, long from, long to, long limit) {
        return fetchInto(new RowList(), read, key, from, new Place(to, Long.MAX_VALUE), limit);
      }
    };
  }

  private CompletableFuture<RowList> fetchInto(
      RowList rows, RequestPlan.Read read, Key key, long from, Place next, long limit) {
    return piece(read, key, from, next, limit - rows.size())
        .thenCompose(
            piece -> {
              StampedRows.forEach(
                  piece,
                  inLayoutOf(
                      read.table(),
                      (time, arrival, data, at) -> rows.add(data, at, time, arrival, 0)));
              if (rows.size() > Limits.RESULT_ROWS) {
                throw Limits.exceeded(
                    "the number of rows that a request fetches from one key", Limits.RESULT_ROWS);
              }
              return piece.length < StampedRows.PIECE_BYTES
                  ? CompletableFuture.completedFuture(rows)
                  : fetchInto(
                      rows,
                      read,
                      key,
                      from,
                      new Place(rows.time(rows.size() - 1), rows.arrival(rows.size() - 1) - 1),
                      limit);
            });
  }

  private CompletableFuture<byte[]> piece(
      RequestPlan.Read read, Key key, long from, Place next, long limit) {
    return region
        .ask(
            Addresses.ofKey(read.table().database().id(), key),
            replyTo ->
                new KeyMessage.Fetch(
                    read.index().id(), next.time(), next.arrival(), from, limit, replyTo),
            timeout)
        .thenApply(reply -> reply.orThrow().get(0));
  }

  private StampedRows.Visitor inLayoutOf(Table table, StampedRows.Visitor visitor) {
    RowLayout layout = table.layout();
    RowVersions versions = new RowVersions(layout, () -> catalog.get().table(table.id()));
    return (time, arrival, data, at) -> {
      if (RowLayout.schemaVersion(data, at) == layout.version()) {
        visitor.accept(time, arrival, data, at);
      } else {
        visitor.accept(time, arrival, versions.convert(data, at), 0);
      }
    };
  }

  /**
   * Visits the rows that pass the scan's filter, in any order and in the table's layout, a piece at
   * a time. A row comes once for each part that has it. It blocks, and ends early once {@code
   * enough} says so.
   */
  public void scan(BatchPlan.TableScan scan, StampedRows.Visitor visitor, BooleanSupplier enough) {
    Tuple tuple = new Tuple(1);
    StampedRows.Visitor filtered =
        inLayoutOf(
            scan.table(),
            (time, arrival, data, at) -> {
              tuple.set(0, data, at);
              if (scan.filter().test(tuple)) {
                visitor.accept(time, arrival, data, at);
              }
            });
    for (BatchPlan.Part part : scan.parts()) {
      RequestPlan.Read read = new RequestPlan.Read(scan.table(), part.index());
      if (part.keys() == null) {
        walkShards(part.index().id(), filtered, enough);
      } else {
        part.keys().forEach(key -> walkKey(read, key, filtered, enough));
      }
    }
  }

  private void walkKey(
      RequestPlan.Read read, Key key, StampedRows.Visitor visitor, BooleanSupplier enough) {
    long[] next = {Long.MAX_VALUE, Long.MAX_VALUE};
    byte[] piece;
    do {
      piece =
          Waiting.join(
              piece(read, key, Long.MIN_VALUE, new Place(next[0], next[1]), Long.MAX_VALUE));
      StampedRows.forEach(
          piece,
          (time, arrival, data, at) -> {
            next[0] = time;
            next[1] = arrival - 1;
            visitor.accept(time, arrival, data, at);
          });
    } while (piece.length >= StampedRows.PIECE_BYTES && !enough.getAsBoolean());
  }

  private void walkShards(long indexId, StampedRows.Visitor visitor, BooleanSupplier enough) {
    record Step(int shard, CompletableFuture<List<byte[]>> reply) {}
    UUID walk = UUID.randomUUID();
    BiFunction<Integer, byte[], Step> step =
        (shard, bookmark) ->
            new Step(
                shard,
                region.askBinlog(
                    shard,
                    replyTo -> new BinlogMessage.Scan(walk, bookmark, indexId, replyTo),
                    timeout));
    Deque<Step> steps = new ArrayDeque<>();
    for (int shard = 0;
        (shard < Addresses.SHARDS || !steps.isEmpty()) && !enough.getAsBoolean(); ) {
      while (shard < Addresses.SHARDS && steps.size() < SCAN_STEPS_IN_FLIGHT) {
        steps.add(step.apply(shard++, new byte[0]));
      }
      Step next = steps.remove();
      List<byte[]> reply = Waiting.join(next.reply());
      byte[] bookmark = reply.get(0);
      if (bookmark.length > 0) {
        steps.add(step.apply(next.shard(), bookmark));
      }
      StampedRows.forEach(reply.get(1), visitor);
    }
  }

  /** The usage of every index that has rows, by its id. It blocks. */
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
