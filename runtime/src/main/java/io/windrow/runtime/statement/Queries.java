package io.windrow.runtime.statement;

import com.google.common.math.LongMath;
import com.google.common.primitives.Longs;
import io.windrow.compiler.DeepStack;
import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Option;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.core.row.PageBuilder;
import io.windrow.core.row.RowLayout;
import io.windrow.execution.explain.BatchOutline;
import io.windrow.execution.explain.RequestOutline;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.Outline;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.offline.file.FileOptions;
import io.windrow.offline.file.Progress;
import io.windrow.offline.replay.Helpers;
import io.windrow.offline.replay.Replay;
import io.windrow.offline.replay.TableReader;
import io.windrow.offline.spill.RowSorter;
import io.windrow.offline.spill.Scratch;
import io.windrow.runtime.memory.WorkingRoom;
import io.windrow.runtime.session.Session;
import io.windrow.sharding.routing.Scans;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** SELECT and EXPLAIN, in every mode. */
final class Queries {
  /**
   * A scan for LIMIT reads at least this many rows, so that a small table always gives its first
   * ones.
   */
  private static final long LEAST_SCANNED_ROWS = 10_000;

  private final Services services;
  private final JobControl jobs;
  private final Deploying deploying;

  Queries(Services services, JobControl jobs, Deploying deploying) {
    this.services = services;
    this.jobs = jobs;
    this.deploying = deploying;
  }

  /** What a query's CONFIG makes of the session's mode. Request rows make it a request. */
  private record Setup(Session.Mode mode, @Nullable Expression values) {
    static Setup of(Statement.Select select, Call call) {
      Map<String, Option> config =
          TableBinder.byName(select.config(), List.of("execute_mode", "values"), "CONFIG");
      Option mode = config.get("execute_mode");
      Option values = config.get("values");
      Session.Mode given = mode == null ? call.session().mode() : Session.Mode.parse(mode.text());
      if (mode != null && values != null && given != Session.Mode.REQUEST) {
        call.warn(
            List.of(
                mode.position()
                    + ": with values, a query is a request, and reads the online tables whatever its execute_mode; write 'request'"));
      }
      return values == null
          ? new Setup(given, null)
          : new Setup(Session.Mode.REQUEST, values.value());
    }
  }

  Result select(Statement.Select select, Call call) {
    Setup setup = Setup.of(select, call);
    Statement.Outfile into = select.into();
    if (setup.mode() == Session.Mode.REQUEST) {
      if (setup.values() == null || into != null) {
        throw new WindrowException(
            ErrorCode.INVALID_STATEMENT,
            select.query().position(),
            "in request mode a query needs CONFIG (values = (...)), and has no INTO OUTFILE");
      }
      return deploying.request(select.query(), setup.values(), call);
    }
    boolean offline = setup.mode() == Session.Mode.OFFLINE;
    BatchPlan plan = batch(select, call, offline);
    call.warn(offline ? plan.allWarnings() : plan.warnings());
    Helpers helpers =
        offline
            ? services.backfills().helpers(call.text(), call.environment(), plan)
            : Helpers.NONE;
    if (into == null) {
      return Deadlines.within(
          services.queryTimeout(),
          () ->
              services
                  .store()
                  .scans()
                  .consistently(
                      asOf ->
                          Result.collect(
                              plan.columns(),
                              call.session().results(),
                              pages ->
                                  run(
                                      plan,
                                      offline ? null : asOf,
                                      helpers,
                                      services::queryRoom,
                                      new Progress(),
                                      pages))));
    }
    FileOptions options =
        FileOptions.forWriting(Option.texts(into.options()), call.environment().zone());
    return jobs.start(
        offline ? "ExportOfflineData" : "ExportOnlineData",
        call,
        progress -> {
          long rows =
              services
                  .store()
                  .scans()
                  .consistently(
                      asOf -> {
                        long before = progress.rowsWritten();
                        services
                            .writer()
                            .write(
                                into.path(),
                                plan.columns(),
                                options,
                                pages ->
                                    run(
                                        plan,
                                        offline ? null : asOf,
                                        helpers,
                                        services::jobRoom,
                                        progress,
                                        pages));
                        return progress.rowsWritten() - before;
                      });
          return "wrote " + rows + " rows to " + into.path();
        });
  }

  private BatchPlan batch(Statement.Select select, Call call, boolean offline) {
    return services
        .compiler()
        .batch(
            select.query(),
            call.environment(),
            offline ? SqlCompiler.Tables.OFFLINE : SqlCompiler.Tables.ONLINE);
  }

  /**
   * It reads the online tables as of a version of the catalog, or without one the offline tables.
   */
  private void run(
      BatchPlan plan,
      @Nullable Long asOf,
      Helpers helpers,
      Supplier<WorkingRoom> rooms,
      Progress progress,
      Consumer<Page> pages) {
    try (Scratch scratch = services.scratch().get();
        WorkingRoom room = rooms.get()) {
      TableReader tables =
          asOf == null
              ? (scan, space, rows) ->
                  services.offline().read(scan.table(), progress, room.reading(rows))
              : (scan, space, rows) -> readOnline(scan, asOf, space, room, rows);
      Replay.run(
          plan,
          tables,
          services.workers(),
          scratch,
          Replay.Skew.RESOLVE,
          helpers,
          page -> {
            progress.wrote(page.rowCount());
            pages.accept(page);
          });
    }
  }

  /**
   * Shards give their rows in any order, so they are sorted by arrival unless the order cannot
   * matter. That also finds the rows that several indexes hold.
   */
  private void readOnline(
      BatchPlan.TableScan scan,
      long asOf,
      Scratch scratch,
      WorkingRoom room,
      Consumer<Page> pages) {
    Scans scans = services.store().scans();
    boolean mayRepeat = scan.parts().size() > 1;
    if (!scan.ordered() && !mayRepeat) {
      PageBuilder rows = new PageBuilder(room.reading(pages));
      scans.scan(scan, asOf, (time, arrival, data, at) -> rows.accept(data, at), () -> false);
      rows.flush();
      return;
    }
    RowSorter sorter =
        new RowSorter(scratch, LongMath.saturatedMultiply(scan.wanted(), scan.parts().size()));
    AtomicLong count = new AtomicLong();
    scans.scan(
        scan,
        asOf,
        (time, arrival, data, at) -> {
          room.read(RowLayout.size(data, at));
          sorter.add(Longs.toByteArray(arrival), data, at);
          count.incrementAndGet();
        },
        () -> count.get() / scan.parts().size() >= Math.max(scan.wanted(), LEAST_SCANNED_ROWS));
    sorter.finishDistinct(pages);
  }

  Result explain(Statement.Explain explain, Call call) {
    List<String> lines = DeepStack.call(() -> outline(explain.statement(), call).lines());
    return Result.ofText(List.of("plan"), lines.stream().map(List::of));
  }

  private Outline outline(Statement statement, Call call) {
    if (statement instanceof Statement.Deploy deploy) {
      return outline(deploying.plan(deploy, call), call);
    }
    Statement.Select select = (Statement.Select) statement;
    Session.Mode mode = Setup.of(select, call).mode();
    if (mode == Session.Mode.REQUEST) {
      return outline(services.compiler().request(select.query(), call.environment()), call);
    }
    BatchPlan plan = batch(select, call, mode == Session.Mode.OFFLINE);
    call.warn(plan.allWarnings());
    return BatchOutline.of(plan);
  }

  private static Outline outline(RequestPlan plan, Call call) {
    call.warn(plan.warnings());
    return RequestOutline.of(plan);
  }
}
