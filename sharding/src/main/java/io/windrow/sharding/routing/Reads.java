package io.windrow.sharding.routing;

import io.windrow.compiler.syntax.Expression.Call;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.RowVersions;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.Limits;
import io.windrow.core.memory.Reservation;
import io.windrow.core.row.Key;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Place;
import io.windrow.execution.order.RowList;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.execution.request.KeyStore;
import io.windrow.storage.index.Walk;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.Read;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.StampedRows;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.pekko.actor.typed.ActorRef;

/** Reads keys for requests. All reads of one request see the same loads. */
public final class Reads {
  /** In a cluster, the commit of a load takes a moment to reach all nodes. */
  private static final Duration RETRY_AFTER = Duration.ofMillis(5);

  private final Region region;
  private final Supplier<Catalog> catalog;
  private final Duration timeout;

  public Reads(Region region, Supplier<Catalog> catalog, Duration timeout) {
    this.region = region;
    this.catalog = catalog;
    this.timeout = timeout;
  }

  /**
   * Runs a request on the stored rows as the plan of a deployment reaches them. If a load commits
   * meanwhile, it starts over. What it reads is charged to {@code memory}.
   */
  public <T> CompletableFuture<T> request(
      long deploymentId, Reservation memory, Function<KeyStore, CompletableFuture<T>> request) {
    return consistently(memory, known -> request.apply(new Keys(deploymentId, known, memory)));
  }

  /** As {@link KeyStore#fetch}, outside any request. */
  public CompletableFuture<RowList> fetch(
      RequestPlan.Read read, Key key, long from, long to, long limit) {
    return request(0, Reservation.unlimited(), keys -> keys.fetch(read, key, from, to, limit));
  }

  /** Runs reads under the current catalog, and again under a newer one while they are outdated. */
  <T> CompletableFuture<T> consistently(
      Reservation memory, Function<Catalog, CompletableFuture<T>> reads) {
    return attempt(memory, memory.held(), reads, System.nanoTime() + timeout.toNanos(), true);
  }

  private <T> CompletableFuture<T> attempt(
      Reservation memory,
      long held,
      Function<Catalog, CompletableFuture<T>> reads,
      long deadline,
      boolean first) {
    return reads
        .apply(catalog.get())
        .exceptionallyCompose(
            failure -> {
              if (!Outdated.caused(failure) || System.nanoTime() - deadline > 0) {
                return CompletableFuture.failedFuture(failure);
              }
              memory.shrink(Math.max(0, memory.held() - held));
              return first
                  ? attempt(memory, held, reads, deadline, false)
                  : region
                      .after(RETRY_AFTER)
                      .thenCompose(due -> attempt(memory, held, reads, deadline, false));
            });
  }

  CompletableFuture<List<byte[]>> read(
      int shard, Function<ActorRef<Reply>, Read> read, Reservation memory) {
    return region.read(shard, read, memory, timeout).thenApply(Outdated::valuesOf);
  }

  /** A key's next rows, backwards from a place, as {@link StampedRows}. */
  CompletableFuture<byte[]> piece(
      Catalog known,
      RequestPlan.Read read,
      Key key,
      long from,
      Place next,
      long limit,
      Reservation memory) {
    long databaseId = read.table().database().id();
    return read(
            Addresses.shardOf(region.shards(), databaseId, key),
            replyTo ->
                new Read.Fetch(
                    databaseId,
                    known.loads().epoch(databaseId),
                    key.bytes(),
                    read.index().id(),
                    next.time(),
                    next.arrival(),
                    from,
                    limit,
                    replyTo),
            memory)
        .thenApply(values -> values.get(0));
  }

  Walk.Visitor inLayoutOf(Table table, Walk.Visitor visitor) {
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

  /** The store of one attempt at a request. */
  private final class Keys implements KeyStore {
    private final long deploymentId;
    private final Catalog known;
    private final Reservation memory;

    Keys(long deploymentId, Catalog known, Reservation memory) {
      this.deploymentId = deploymentId;
      this.known = known;
      this.memory = memory;
    }

    @Override
    public CompletableFuture<List<byte[]>> evaluate(long databaseId, Key key, List<Call> calls) {
      List<Read.Call> sent = new ArrayList<>(calls.size());
      calls.forEach(call -> sent.add(new Read.Call(call.fragment(), call.probe().data())));
      return read(
          Addresses.shardOf(region.shards(), databaseId, key),
          replyTo ->
              new Read.Evaluate(
                  databaseId,
                  known.loads().epoch(databaseId),
                  key.bytes(),
                  deploymentId,
                  sent,
                  replyTo),
          memory);
    }

    @Override
    public CompletableFuture<RowList> fetch(
        RequestPlan.Read read, Key key, long from, long to, long limit) {
      return fetchInto(new RowList(), read, key, from, new Place(to, Long.MAX_VALUE), limit);
    }

    private CompletableFuture<RowList> fetchInto(
        RowList rows, RequestPlan.Read read, Key key, long from, Place next, long limit) {
      return piece(known, read, key, from, next, limit - rows.size(), memory)
          .thenCompose(
              piece -> {
                memory.grow(2L * piece.length); // the list, and a sorted copy of it
                StampedRows.forEach(
                    piece,
                    inLayoutOf(
                        read.table(),
                        (time, arrival, data, at) -> rows.add(data, at, time, arrival, 0)));
                if (rows.size() > Limits.RESULT_ROWS) {
                  throw Limits.exceeded(
                      "the number of rows that a request fetches from one key", Limits.RESULT_ROWS);
                }
                if (piece.length < StampedRows.PIECE_BYTES) {
                  return CompletableFuture.completedFuture(rows);
                }
                return fetchInto(
                    rows,
                    read,
                    key,
                    from,
                    new Place(rows.time(rows.size() - 1), rows.arrival(rows.size() - 1) - 1),
                    limit);
              });
    }
  }
}
