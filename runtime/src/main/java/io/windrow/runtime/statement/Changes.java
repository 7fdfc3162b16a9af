package io.windrow.runtime.statement;

import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.bind.ValueBinder;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.RowIdentity;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Key;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.execution.order.RowList;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.formats.option.FileOptions;
import io.windrow.runtime.memory.WorkingRoom;
import io.windrow.sharding.routing.Scans;
import io.windrow.window.transfer.Waiting;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The statements that insert, change and remove rows. */
final class Changes {

  private static final int BYTES_PER_WRITE =
      (int) Math.min(2 << 20, MemoryBudget.shareOfHeap(0.002));

  private final Services services;
  private final OfflineChanges offline;

  Changes(Services services) {
    this.services = services;
    offline = new OfflineChanges(services);
  }

  Result insert(Statement.Insert insert, Call call) {
    Table table = call.table(insert.table());
    Page rows =
        call.bind(
            environment ->
                new ValueBinder(environment).rows(table, insert.columns(), insert.rows()));
    if (call.isOffline()) {
      return Result.DONE.afterChanging(
          offline.store(
              table, FileOptions.Mode.APPEND, insert.ifAbsent(), pages -> pages.accept(rows)));
    }
    if (insert.ifAbsent()) {
      return Result.DONE.afterChanging(
          Waiting.join(services.ingest().insertIfAbsent(table, rows, null)));
    }
    Waiting.join(services.ingest().insert(table, rows, null));
    return Result.DONE.afterChanging(rows.rowCount());
  }

  Result delete(Statement.Delete delete, Call call) {
    BatchPlan.TableScan scan = services.compiler().delete(delete, call.environment());
    return Result.DONE.afterChanging(call.isOffline() ? offline.delete(scan) : deleteOnline(scan));
  }

  Result update(Statement.Update update, Call call) {
    SqlCompiler.UpdatePlan plan = services.compiler().update(update, call.environment());
    Table table = plan.scan().table();
    UnaryOperator<Page> change =
        !table.hasKnownAt()
            ? plan.change()
            : old -> withMoments(table, old, plan.change().apply(old), plan.setsKnownAt());
    return Result.DONE.afterChanging(
        call.isOffline()
            ? offline.update(plan.scan(), change)
            : KeyedChanges.update(services, plan.scan(), change));
  }

  /** A new version is known no earlier than the old one, or it would not stand. */
  private static Page withMoments(Table table, Page old, Page rows, boolean areSet) {
    RowIdentity identity = new RowIdentity(table);
    long now = System.currentTimeMillis();
    ByteSource earlier = new ByteSource(old.data());
    List<byte[]> versions = new ArrayList<>();
    rows.forEach(
        (data, at) -> {
          long least = identity.known(old.data(), earlier.skipRow());
          long moment = areSet ? identity.known(data, at) : Math.max(now, least);
          if (moment < least) {
            throw new WindrowException(
                ErrorCode.INVALID_DATA,
                "a row has been known since "
                    + least
                    + ", so its new version cannot be from "
                    + moment
                    + "; to add an earlier version, INSERT it");
          }
          versions.add(identity.knownAt(moment, data, at));
        });
    return Page.of(versions);
  }

  /** Each step can be done again, so a statement that broke off is simply repeated. */
  Result erase(Statement.Erase erase, Call call) {
    BatchPlan.TableScan scan =
        services
            .compiler()
            .delete(new Statement.Delete(erase.table(), erase.condition()), call.environment());
    long online = deleteOnline(scan);
    Set<Key> keys = offline.keysThatEndIn(scan);
    RowIdentity identity = new RowIdentity(scan.table());
    BiPredicate<byte[], Integer> hasKey =
        (data, at) -> !keys.isEmpty() && keys.contains(identity.of(data, at));
    // The logs go first, since only the offline rows tell those keys.
    long lines = services.serving().eraseFromLogs(scan.table(), hasKey.or(scan::passes));
    List<Object> counts =
        List.of(online, offline.erase(scan.table(), hasKey.or(scan::passes), hasKey), lines);
    return Result.of(
        Result.columns("Online_rows bigint", "Offline_rows bigint", "Log_lines bigint"),
        Stream.of(counts));
  }

  private long deleteOnline(BatchPlan.TableScan scan) {
    if (scan.table().hasPrimaryKey()) {
      return KeyedChanges.delete(services, scan);
    }
    AtomicLong count = new AtomicLong();
    // A part finds a row of an earlier one again only if that was not yet deleted as it began.
    LongSet counted = new LongOpenHashSet();
    RowList doomed = new RowList();
    AtomicLong bytes = new AtomicLong();
    Runnable flush =
        () -> {
          services.store().bulk().settle(scan.table());
          Waiting.join(services.store().writes().delete(scan.table(), doomed));
          doomed.clear();
          bytes.set(0);
        };
    Scans scans = services.store().scans();
    try (WorkingRoom room = services.queryRoom()) {
      Boolean unused =
          scans.consistently(
              asOf -> {
                for (BatchPlan.Part part : scan.parts()) {
                  for (int row = 0; row < doomed.size(); row++) {
                    counted.add(doomed.arrival(row));
                  }
                  scans.scan(
                      new BatchPlan.TableScan(
                          scan.table(),
                          List.of(part),
                          scan.filter(),
                          scan.ordered(),
                          scan.wanted()),
                      asOf,
                      (time, arrival, data, at) -> {
                        if (!counted.contains(arrival)) {
                          count.incrementAndGet();
                        }
                        int size = RowLayout.size(data, at);
                        room.read(size);
                        doomed.add(Arrays.copyOfRange(data, at, at + size), 0, time, arrival, 0);
                        if (bytes.addAndGet(size) >= bytesPerWrite(scan.table())) {
                          flush.run();
                        }
                      },
                      () -> false);
                }
                return true;
              });
      flush.run();
    }
    return count.get();
  }

  static int bytesPerWrite(Table table) {
    return BYTES_PER_WRITE / table.indexes().size();
  }

  void truncate(Statement.Truncate truncate, Call call) {
    Table table = call.table(truncate.table());
    if (call.isOffline()) {
      offline.truncate(table);
    } else {
      Waiting.join(services.store().writes().truncate(table.id()));
    }
    services.offline().loaded().add(table, call.isOffline(), List.of(), true);
  }
}
