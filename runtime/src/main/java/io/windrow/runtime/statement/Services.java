package io.windrow.runtime.statement;

import io.windrow.compiler.SqlCompiler;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.timeline.KeptChange;
import io.windrow.formats.FileReader;
import io.windrow.formats.FileWriter;
import io.windrow.formats.task.Workers;
import io.windrow.offline.spill.Scratch;
import io.windrow.offline.table.OfflineTables;
import io.windrow.runtime.access.Tokens;
import io.windrow.runtime.job.JobDirectory;
import io.windrow.runtime.job.SharedBackfills;
import io.windrow.runtime.memory.DiskGuard;
import io.windrow.runtime.memory.MemoryGuard;
import io.windrow.runtime.memory.WorkingRoom;
import io.windrow.runtime.serving.Ingest;
import io.windrow.runtime.serving.Serving;
import io.windrow.runtime.session.GlobalVariables;
import io.windrow.runtime.source.Sources;
import io.windrow.runtime.store.Historian;
import io.windrow.runtime.store.OnlineStore;
import io.windrow.runtime.upload.Uploads;
import io.windrow.sharding.routing.Scans;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The parts of a node that statements use. */
public record Services(
    SqlCompiler compiler,
    OnlineStore store,
    MemoryGuard guard,
    DiskGuard disk,
    Uploads uploads,
    Ingest ingest,
    Serving serving,
    Sources sources,
    Tokens tokens,
    OfflineTables offline,
    Historian historian,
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

  MemoryBudget budget() {
    return store.resources().budget();
  }

  /** A query whose caller waits is told to come back. */
  WorkingRoom queryRoom() {
    return new WorkingRoom(budget(), Duration.ofSeconds(30));
  }

  /** A job waits until it is stopped. */
  WorkingRoom jobRoom() {
    return new WorkingRoom(budget(), Duration.ofDays(365));
  }

  /** The kept history of tables, for one statement. */
  BiConsumer<Table, Consumer<KeptChange>> history(WorkingRoom room) {
    BiConsumer<Table, Consumer<KeptChange>> reader = historian.reader();
    return (table, changes) ->
        reader.accept(
            table,
            change -> {
              room.read(change.row().length);
              changes.accept(change);
            });
  }

  /** What each of the table's indexes holds. It blocks. */
  List<Scans.Usage> usage(Table table) {
    Map<Long, Scans.Usage> all = store.scans().usage();
    return table.indexes().stream()
        .map(index -> all.getOrDefault(index.id(), Scans.Usage.NONE))
        .toList();
  }

  /** Builds an index, unless the rows outgrow their limit meanwhile. It blocks. */
  void createIndex(Table table, Index index) {
    try {
      compiler.indexers().create(table, index);
    } catch (WindrowException e) {
      throw new WindrowException(
          ErrorCode.UNSUPPORTED,
          "the key and the time of an index can use built-in functions only, since every write computes them",
          e);
    }
    Scans.Usage held = usage(table).stream().reduce(Scans.Usage.NONE, Scans.Usage::plus);
    try (WorkingRoom room = jobRoom()) {
      room.read(held.memoryBytes() + held.diskBytes());
      store
          .bulk()
          .createIndex(
              table,
              index,
              () -> {
                if (held.rows() > 0) {
                  guard.admit(table, 0);
                }
              });
    }
  }
}
