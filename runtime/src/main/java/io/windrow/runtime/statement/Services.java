package io.windrow.runtime.statement;

import io.windrow.compiler.SqlCompiler;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Page;
import io.windrow.offline.file.FileReader;
import io.windrow.offline.file.FileWriter;
import io.windrow.offline.spill.Scratch;
import io.windrow.offline.table.OfflineTables;
import io.windrow.runtime.job.Jobs;
import io.windrow.runtime.session.GlobalVariables;
import io.windrow.sharding.OnlineStore;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The parts of a node that statements use. */
public record Services(
    SqlCompiler compiler,
    OnlineStore store,
    OfflineTables offline,
    FileReader reader,
    FileWriter writer,
    Jobs jobs,
    GlobalVariables globals,
    Supplier<Scratch> scratch) {
  Catalog catalog() {
    return store.catalog().current();
  }

  /** Every row enters the online store here. */
  public CompletableFuture<Void> insert(Table table, Page rows, @Nullable String idempotencyKey) {
    return store.writes().insert(table, rows, idempotencyKey);
  }
}
