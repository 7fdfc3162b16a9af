package io.windrow.runtime.statement;

import io.windrow.compiler.SqlCompiler;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.offline.file.FileReader;
import io.windrow.offline.file.FileWriter;
import io.windrow.offline.spill.Scratch;
import io.windrow.offline.table.OfflineTables;
import io.windrow.offline.task.Workers;
import io.windrow.runtime.access.Tokens;
import io.windrow.runtime.job.JobDirectory;
import io.windrow.runtime.job.SharedBackfills;
import io.windrow.runtime.memory.MemoryGuard;
import io.windrow.runtime.serving.Ingest;
import io.windrow.runtime.serving.Serving;
import io.windrow.runtime.session.GlobalVariables;
import io.windrow.runtime.source.Sources;
import io.windrow.sharding.OnlineStore;
import io.windrow.sharding.routing.Reads;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The parts of a node that statements use. */
public record Services(
    SqlCompiler compiler,
    OnlineStore store,
    MemoryGuard guard,
    Ingest ingest,
    Serving serving,
    Sources sources,
    Tokens tokens,
    OfflineTables offline,
    FileReader reader,
    FileWriter writer,
    Workers workers,
    JobDirectory jobs,
    SharedBackfills backfills,
    GlobalVariables globals,
    Supplier<Scratch> scratch,
    Duration queryTimeout) {

  Catalog catalog() {
    return store.catalog().current();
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
    try {
      compiler.indexers().create(table, index);
    } catch (WindrowException e) {
      throw new WindrowException(
          ErrorCode.UNSUPPORTED,
          "the key and the time of an index can use built-in functions only, since every write computes them",
          e);
    }
    long bytes = usage(table).stream().mapToLong(Reads.Usage::memoryBytes).max().orElse(0);
    if (bytes > 0) {
      guard.admit(table, bytes);
    }
    store.createIndex(table, index);
  }
}
