package io.windrow.runtime.statement;

import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.bind.ValueBinder;
import io.windrow.compiler.syntax.Name;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Position;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.MapType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.task.Progress;
import io.windrow.runtime.memory.WorkingRoom;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * The statements that store a query's rows in a table. The query runs to its end before anything
 * changes.
 */
final class Copies {
  private final Services services;
  private final JobControl jobs;
  private final Loading loading;

  Copies(Services services, JobControl jobs, Loading loading) {
    this.services = services;
    this.jobs = jobs;
    this.loading = loading;
  }

  Result insert(Statement.InsertQuery insert, Call call) {
    Table table = call.table(insert.table());
    BatchRun run = new BatchRun(services, insert.query(), call, call.isOffline());
    warnOfDeletions(run, call, insert.query().position());
    return copy(
        run,
        call,
        new ValueBinder(call.environment())
            .fromQuery(table, insert.columns(), run.columns(), insert.query().position()),
        insert.ifAbsent(),
        store -> store.accept(table));
  }

  Result create(Statement.CreateTableAs create, Call call) {
    Catalog catalog = services.catalog();
    if (catalog.findTable(call.databaseOf(create.name()), create.name().name()).isPresent()) {
      if (create.ifNotExists()) {
        return Result.DONE;
      }
      throw new WindrowException(
          ErrorCode.ALREADY_EXISTS,
          create.name().position(),
          "table \"" + create.name().name() + "\" already exists");
    }
    BatchRun run = new BatchRun(services, create.query(), call, call.isOffline());
    Position position = create.query().position();
    warnOfDeletions(run, call, position);
    List<Statement.ColumnDefinition> columns =
        run.columns().stream()
            .map(
                column -> {
                  if (!isKnown(column.type())) {
                    throw new WindrowException(
                        ErrorCode.INVALID_STATEMENT,
                        position,
                        "the type of column \"" + column.name() + "\" is not known; CAST it");
                  }
                  return new Statement.ColumnDefinition(
                      new Name(column.name(), position), column.type(), false, null);
                })
            .toList();
    Table draft =
        call.bind(
            environment ->
                new TableBinder(environment)
                    .table(
                        new Statement.CreateTable(
                            create.name(),
                            false,
                            columns,
                            List.of(),
                            List.of(),
                            create.options())));
    return copy(
        run,
        call,
        draft.hasKnownAt()
            ? new ValueBinder(call.environment())
                .fromQuery(draft, List.of(), run.columns(), position)
            : UnaryOperator.identity(),
        false,
        store -> {
          Table table = services.store().catalog().changeAndGet(edit -> edit.createTable(draft));
          try {
            store.accept(table);
          } catch (RuntimeException e) {
            services.store().bulk().dropUnfilled(table);
            throw e;
          }
        });
  }

  private static void warnOfDeletions(BatchRun run, Call call, Position position) {
    call.warn(
        run
            .rowsOf()
            .filter(table -> call.isOffline() && table.keepsHistory() && table.hasKnownAt())
            .stream()
            .map(
                table ->
                    position
                        + ": offline, table "
                        + table.name()
                        + " gives the rows that were deleted later too, and in the copy they stand; for just the rows that stand, write SELECT DISTINCT")
            .toList());
  }

  private static boolean isKnown(Type type) {
    return type instanceof ArrayType array
        ? isKnown(array.element())
        : type instanceof MapType map
            ? isKnown(map.key()) && isKnown(map.value())
            : type != ScalarType.NULL;
  }

  /** {@code target} is given what stores the rows, and calls that with the table. */
  private Result copy(
      BatchRun run,
      Call call,
      UnaryOperator<Page> convert,
      boolean ifAbsent,
      Consumer<Consumer<Table>> target) {
    boolean offline = call.isOffline();

    AtomicLong stored = new AtomicLong();
    Function<Progress, String> work =
        progress ->
            run.into(
                offline ? services::jobRoom : services::queryRoom,
                progress,
                rows -> {
                  loading.setAside(
                      pages -> rows.accept(page -> pages.accept(convert.apply(page))),
                      (count, all) ->
                          target.accept(
                              table -> {
                                if (offline) {
                                  stored.set(
                                      new OfflineChanges(services)
                                          .store(table, FileOptions.Mode.APPEND, ifAbsent, all));
                                } else {
                                  try (WorkingRoom room = services.jobRoom()) {
                                    loading.loadOnline(
                                        table,
                                        FileOptions.Mode.APPEND,
                                        ifAbsent,
                                        count,
                                        pages -> all.accept(room.reading(pages)),
                                        new Progress());
                                  }
                                  stored.set(count);
                                }
                              }));
                  return "stored "
                      + stored
                      + " rows"
                      + (ifAbsent && !offline ? ", as far as they were absent" : "");
                });
    if (offline) {
      Result job = jobs.start("InsertOfflineData", call, work);
      return call.session().waitsForJobs() ? job.afterChanging(stored.get()) : job;
    }
    Progress progress = call.newProgress();
    return Result.withNotes(
            List.of(Deadlines.within(services.queryTimeout(), () -> work.apply(progress))))
        .afterWarnings(progress.warnings())
        .afterChanging(stored.get());
  }
}
