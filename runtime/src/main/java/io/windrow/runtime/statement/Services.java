package io.windrow.runtime.statement;

import io.windrow.runtime.job.JobDirectory;
import io.windrow.window.protocol.Reply;
import io.windrow.runtime.job.SharedBackfills;
import io.windrow.core.error.WindrowException;

import io.windrow.compiler.SqlCompiler;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Page;
import io.windrow.offline.file.FileReader;
import io.windrow.offline.file.FileWriter;
import io.windrow.offline.spill.Scratch;
import io.windrow.offline.table.OfflineTables;
import io.windrow.runtime.job.Jobs;
import io.windrow.runtime.memory.MemoryGuard;
import io.windrow.runtime.session.GlobalVariables;
import io.windrow.sharding.OnlineStore;
import io.windrow.sharding.routing.Reads;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The parts of a node that statements use. */
public record Services(
    SqlCompiler compiler,
    OnlineStore store,
    MemoryGuard guard,
    OfflineTables offline,
    FileReader reader,
    FileWriter writer,
    JobDirectory jobs, SharedBackfills backfills,
    GlobalVariables globals,
    Supplier<Scratch> scratch) {
  private static final int MOST_RESTARTS = 5;

Catalog catalog() {
    return store.catalog().current();
  }

  /** Every row enters the online store here. */
  public CompletableFuture<Void> insert(Table table, Page rows, @Nullable String idempotencyKey) {
    guard.admit(table, MemoryGuard.leastBytes(table, rows));
    return store.writes().insert(table, rows, idempotencyKey);
  }

  /** What each of the table's indexes holds. It blocks. */
  List<Reads.Usage> usage(Table table) {
    Map<Long, Reads.Usage> all = store.reads().usage();
    return table.indexes().stream()
        .map(index -> all.getOrDefault(index.id(), Reads.Usage.NONE))
        .toList();
  }

  /** Builds an index, if there is room for another copy of the rows. It blocks. */
  void createIndex(Table table, Index index) {
    long bytes = usage(table).get(0).memoryBytes();
    if (bytes > 0) {
      guard.admit(table, bytes);
    }
    store.createIndex(table, index);
  }

/** Runs work that scans, and is safe to repeat, again if a shard moves under it. */
static <T> T acrossMoves(Supplier<T> work) { for (int left = MOST_RESTARTS; ; left--) {
 try { return work.get(); } catch (WindrowException e) { if (left == 0 || !Reply.WALK_LOST.equals(e.getMessage())) { throw e; } } } }
}
