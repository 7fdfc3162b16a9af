package io.windrow.sharding.request;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.syntax.Expression.Call;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.order.RowList;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.execution.request.KeyStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * A key's rows, brought to this node. Other nodes do not know the plan of a query that is not
 * deployed, so in a cluster its fragments run here.
 */
public record FetchedKey(Map<Long, RowList> rows, List<RequestPlan.Read> reads)
    implements KeyHistory {
  /** As {@link KeyStore#fetch}. */
  @FunctionalInterface
  public interface Fetcher {
    CompletableFuture<RowList> fetch(
        RequestPlan.Read read, Key key, long from, long to, long limit);
  }

  /** The store for such a plan. */
  public static KeyStore store(RequestPlan plan, Fetcher remote) {
    return new KeyStore() {
      @Override
      public CompletableFuture<List<byte[]>> evaluate(long databaseId, Key key, List<Call> calls) {
        CompletableFuture<Map<Long, RowList>> fetched =
            CompletableFuture.completedFuture(new HashMap<>());
        for (RequestPlan.Read read : plan.reads()) {
          if (read.table().database().id() == databaseId) {
            fetched =
                fetched.thenCombine(
                    fetch(read, key, Long.MIN_VALUE, Long.MAX_VALUE, Long.MAX_VALUE),
                    (all, rows) -> {
                      all.put(read.index().id(), rows.sorted());
                      return all;
                    });
          }
        }
        return fetched.thenApply(
            all ->
                calls.stream()
                    .map(
                        call ->
                            plan.fragments()
                                .get(call.fragment())
                                .evaluate(new FetchedKey(all, plan.reads()), call.probe().data()))
                    .toList());
      }

      @Override
      public CompletableFuture<RowList> fetch(
          RequestPlan.Read read, Key key, long from, long to, long limit) {
        return remote.fetch(read, key, from, to, limit);
      }
    };
  }

  @Override
  public RowCursor open(long indexId) {
    return requireNonNull(rows.get(indexId)).cursor();
  }

  @Override
  public Table table(long tableId) {
    return reads.stream()
        .map(RequestPlan.Read::table)
        .filter(table -> table.id() == tableId)
        .findFirst()
        .orElseThrow();
  }
}
