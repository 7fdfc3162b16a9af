package io.windrow.offline.backfill;

import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.hazard.Analysis;
import io.windrow.compiler.period.Period;
import io.windrow.compiler.syntax.Query;
import io.windrow.core.catalog.ColumnRange;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.row.Page;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.formats.task.Progress;
import io.windrow.formats.task.Workers;
import io.windrow.offline.input.UnitCheck;
import io.windrow.offline.replay.Helpers;
import io.windrow.offline.replay.Replay;
import io.windrow.offline.replay.TableReader;
import io.windrow.offline.replay.TableVersions;
import io.windrow.offline.spill.Scratch;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Runs a script's query over files. */
public final class Backfill {
  /** The rest of the heap is for the partitions being worked on, and for the files' buffers. */
  private static final double HEAP_SHARE = 0.4;

  private final SqlCompiler compiler;
  private final Script script;
  private final BatchPlan plan;
  private final Map<Long, ColumnRange> ranges;
  private final Map<Table, String> times;
  private final Workers workers;
  private final Progress progress = new Progress();

  public Backfill(SqlCompiler compiler, Script script, Workers workers) {
    this(compiler, script, null, workers);
  }

  /**
   * With a period, it gives just the rows that happened in it, and reads no more than those can
   * depend on.
   */
  public Backfill(SqlCompiler compiler, Script script, @Nullable Period period, Workers workers) {
    this.compiler = compiler;
    this.script = script;
    this.workers = workers;
    SqlCompiler.PeriodPlan planned =
        compiler.backfill(script.query(), script.environment(), period);
    plan = planned.plan();
    ranges = planned.ranges();
    times = planned.times();
  }

  /** For each table whose rows the period chooses, the SQL expression of their time. */
  public Map<Table, String> times() {
    return times;
  }

  /** Empty if all of the table is read. */
  public Optional<ColumnRange> range(Table table) {
    return Optional.ofNullable(ranges.get(table.id()));
  }

  /** Fails unless every table of the query has been given rows. */
  public void checkInputs() {
    for (Table table : plan.tables()) {
      if (!script.inputs().has(table)) {
        throw new WindrowException(
            ErrorCode.INVALID_STATEMENT,
            "the query reads table \""
                + table.name()
                + "\"; give its file with --table "
                + table.name()
                + "=PATH");
      }
    }
  }

  public BatchPlan plan() {
    return plan;
  }

  public Progress progress() {
    return progress;
  }

  public Script script() {
    return script;
  }

  /** The plan that would serve the script. It throws if there is none. */
  public RequestPlan requestPlan() {
    return compiler.request(script.query(), script.environment());
  }

  public Analysis analysis() {
    return compiler.analyze(script.query(), script.environment());
  }

  /** Refuses an output that would replace one of the inputs. */
  public void checkIsNoInput(String output) {
    if (script.inputs().include(output)) {
      throw new WindrowException(
          ErrorCode.ALREADY_EXISTS, output + " is also an input; write the result elsewhere");
    }
  }

  /** Gives one row for each row of the query's first table, in that table's order. */
  public void run(Consumer<Page> pages) {
    run((scan, unused, rows) -> read(scan.table(), rows), Replay.Skew.RESOLVE, pages);
  }

  /** The same with the parts that a measurement varies. */
  public void run(TableReader tables, Replay.Skew skew, Consumer<Page> pages) {
    run(plan, tables, skew, pages);
  }

  /** The rows that requests give too: all of them, whatever the query's own ORDER BY and LIMIT. */
  public void runAsServed(Consumer<Page> pages) {
    run(
        compiler.batch(unordered(script.query()), script.environment(), SqlCompiler.Tables.OFFLINE),
        (scan, unused, rows) -> read(scan.table(), rows),
        Replay.Skew.RESOLVE,
        pages);
  }

  private static Query unordered(Query query) {
    if (query instanceof Query.With with) {
      return new Query.With(with.definitions(), unordered(with.body()), with.position());
    }
    return query instanceof Query.Limited limited
        ? unordered(limited.input())
        : query instanceof Query.Ordered ordered ? ordered.input() : query;
  }

  private void run(BatchPlan plan, TableReader tables, Replay.Skew skew, Consumer<Page> pages) {
    try (Scratch scratch = newScratch()) {
      Replay.run(
          plan,
          tables,
          workers,
          scratch,
          skew,
          Helpers.NONE,
          page -> {
            progress.wrote(page.rowCount());
            pages.accept(page);
          });
    }
  }

  /**
   * Tells by their places which of a table's rows get a result. A repeat does not, nor without
   * known_at one that is replaced.
   */
  public LongPredicate counted(Table table) {
    if (!table.hasPrimaryKey()) {
      return place -> true;
    }
    BitSet places = new BitSet();
    try (Scratch scratch = newScratch()) {
      TableVersions.forEach(
          table,
          (scan, unused, rows) -> read(table, rows),
          workers,
          scratch,
          (place, stands, data, at) -> places.set(Math.toIntExact(place)));
    }
    return place -> places.get(Math.toIntExact(place));
  }

  private static Scratch newScratch() {
    return new Scratch(
        MemoryBudget.ofHeap(HEAP_SHARE), Path.of(System.getProperty("java.io.tmpdir")));
  }

  /** Gives the rows of one of the script's tables. */
  public void read(Table table, Consumer<Page> rows) {
    checkInputs();
    script
        .inputs()
        .read(table, ranges.get(table.id()), progress, UnitCheck.of(plan, table, progress, rows));
  }
}
