package io.windrow.runtime.serving;

import io.windrow.core.catalog.Table;
import io.windrow.core.row.Page;
import io.windrow.runtime.memory.DiskGuard;
import io.windrow.runtime.memory.MemoryGuard;
import io.windrow.runtime.metrics.Metrics;
import io.windrow.runtime.store.OnlineStore;
import io.windrow.sharding.routing.Proposer;
import io.windrow.window.protocol.Proposal;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Every row enters the online store here. */
public final class Ingest {
  private final OnlineStore store;
  private final MemoryGuard memory;
  private final DiskGuard disk;
  private final Metrics metrics;

  public Ingest(OnlineStore store, MemoryGuard memory, DiskGuard disk, Metrics metrics) {
    this.store = store;
    this.memory = memory;
    this.disk = disk;
    this.metrics = metrics;
  }

  /** Completes when the rows are on disk and visible in every index. */
  public CompletableFuture<Void> insert(Table table, Page rows, @Nullable String idempotencyKey) {
    return insert(table, rows, idempotencyKey, store.writes().reserve(rows.rowCount()));
  }

  /** The same with arrival stamps that were reserved earlier, perhaps by another node. */
  public CompletableFuture<Void> insert(
      Table table, Page rows, @Nullable String idempotencyKey, long firstStamp) {
    return write(table, rows, () -> store.writes().insert(table, rows, idempotencyKey, firstStamp));
  }

  /** Stores the rows that are not there yet, and gives how many those were. */
  public CompletableFuture<Long> insertIfAbsent(
      Table table, Page rows, @Nullable String idempotencyKey) {
    return propose(
            table,
            rows,
            Proposer.each(
                Proposal.Kind.PUT_IF_ABSENT, 0, rows, store.writes().reserve(rows.rowCount())),
            idempotencyKey)
        .thenApply(outcome -> rows.rowCount() - outcome.unchanged());
  }

  /** Makes changes that store at most these rows. */
  public CompletableFuture<Proposer.Outcome> propose(
      Table table, Page rows, List<Proposal> proposals, @Nullable String idempotencyKey) {
    if (rows.rowCount() > 0) {
      admit(table, rows);
    }
    long start = System.nanoTime();
    return store
        .writes()
        .proposer()
        .propose(table, proposals, idempotencyKey)
        .thenApply(
            outcome -> {
              metrics.inserted(
                  Math.max(0, rows.rowCount() - outcome.conflicts().size()),
                  System.nanoTime() - start);
              return outcome;
            });
  }

  /** Counts rows that a load has stored by itself. */
  public void loaded(Page rows) {
    metrics.loaded(rows.rowCount());
  }

  /** Starts a write of these rows if there is room for them, and counts it. */
  public CompletableFuture<Void> write(
      Table table, Page rows, Supplier<CompletableFuture<Void>> write) {
    admit(table, rows);
    long start = System.nanoTime();
    return write.get().thenRun(() -> metrics.inserted(rows.rowCount(), System.nanoTime() - start));
  }

  /** Throws if there is no room for the rows. */
  void admit(Table table, Page rows) {
    memory.admit(table, MemoryGuard.bytesFor(table, rows));
    disk.admit(table);
  }
}
