package io.windrow.execution.request;

import io.windrow.core.row.Key;
import io.windrow.execution.frame.Probe;
import io.windrow.execution.order.RowList;
import io.windrow.execution.plan.RequestPlan;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The stored rows, as one plan reaches them. Callbacks run on the thread that completes a call. */
public interface KeyStore {
  /** A fragment of the plan, by its number, with a probe for it. */
  record Call(int fragment, Probe probe) {}

  /** Runs fragments at a key in one message, and gives their replies in order. */
  CompletableFuture<List<byte[]>> evaluate(long databaseId, Key key, List<Call> calls);

  /**
   * The newest {@code limit} rows of a key whose times are from {@code from} to {@code to}, both
   * included, with their times and arrivals. They come in any order, in the layout of the read's
   * table.
   */
  CompletableFuture<RowList> fetch(RequestPlan.Read read, Key key, long from, long to, long limit);
}
