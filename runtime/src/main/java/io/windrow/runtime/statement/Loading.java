package io.windrow.runtime.statement;

import com.google.common.base.Suppliers;
import com.google.common.primitives.Longs;
import io.windrow.compiler.syntax.Option;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Load;
import io.windrow.core.catalog.RowIdentity;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.core.row.PageBuilder;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.formats.Origin;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.task.Progress;
import io.windrow.formats.task.Workers;
import io.windrow.offline.spill.FirstRows;
import io.windrow.offline.spill.Pile;
import io.windrow.offline.spill.RowSorter;
import io.windrow.offline.spill.Scratch;
import io.windrow.runtime.memory.MemoryGuard;
import io.windrow.runtime.memory.WorkingRoom;
import io.windrow.sharding.routing.Scans;
import io.windrow.window.shard.Hosting;
import io.windrow.window.transfer.Waiting;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** LOAD DATA, and the storing of many rows at once. */
final class Loading {
  /**
   * A load keeps this many writes in flight, so that encoding the next overlaps syncing the last.
   */
  private static final int WRITES_IN_FLIGHT = 3;

  private static final int WAITING_BYTES = 4 << 20;

  private final Services services;
  private final JobControl jobs;

  Loading(Services services, JobControl jobs) {
    this.services = services;
    this.jobs = jobs;
  }

  Result load(Statement.Load load, Call call) {
    Table table = call.table(load.table());
    FileOptions options =
        FileOptions.forReading(Option.texts(load.options()), call.environment().zone());
    boolean offline = call.isOffline();
    if (!offline && !options.deepCopy()) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "deep_copy=false links files to an offline table; an online load always copies");
    }
    if (!options.deepCopy() && options.putsIfAbsent()) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "put_if_absent has to copy the rows that it keeps, so it does not go with deep_copy=false");
    }
    return jobs.start(
        offline ? "ImportOfflineData" : "ImportOnlineData",
        call,
        progress -> {
          load(load.path(), table, options, offline, progress);
          return "loaded "
              + progress.rowsRead()
              + " rows"
              + options
                  .rejects()
                  .map(file -> "; " + progress.rowsRejected() + " bad rows went to " + file)
                  .orElse("");
        });
  }

  private void load(
      String location, Table table, FileOptions options, boolean offline, Progress progress) {
    FileOptions.Mode mode =
        options.mode(offline ? FileOptions.Mode.ERROR_IF_EXISTS : FileOptions.Mode.APPEND);
    boolean adds = mode == FileOptions.Mode.APPEND;
    Set<String> fingerprints = new LinkedHashSet<>();
    try (WorkingRoom room = services.jobRoom()) {
      Consumer<Consumer<Page>> rows =
          pages -> {
            Set<String> earlier = adds ? services.offline().loaded().of(table, offline) : Set.of();
            Supplier<Boolean> isFilled =
                Suppliers.memoize(
                    () -> offline ? services.offline().hasRows(table) : hasRows(table));
            for (Origin origin :
                services.reader().read(location, table, options, progress, room.reading(pages))) {
              String fingerprint = origin.fingerprint().get();
              boolean isCopy = !fingerprints.add(fingerprint);
              if (!options.allowsRepeat()
                  && !options.putsIfAbsent()
                  && !table.hasPrimaryKey()
                  && (isCopy || (earlier.contains(fingerprint) && isFilled.get()))) {
                progress.warn(
                    "repeat",
                    origin.location()
                        + (isCopy
                            ? " is a copy of another file of this load"
                            : " was loaded into table " + table.name() + " before")
                        + ", so its rows count twice; use mode='overwrite' to replace the table's rows, or allow_repeat=true if it is meant");
              }
            }
            progress.checkWarnings();
          };
      if (!offline) {
        // The files are read to their end first, so that a bad cell costs the store nothing.
        setAside(
            rows,
            (count, checked) ->
                loadOnline(table, mode, options.putsIfAbsent(), count, checked, progress));
      } else if (options.deepCopy()) {
        new OfflineChanges(services).store(table, mode, options.putsIfAbsent(), rows);
      } else {
        rows.accept(checked -> {});
        services.offline().link(table, mode, services.reader().absolute(location), options);
      }
    }
    services.offline().loaded().add(table, offline, fingerprints, !adds);
  }

  /** Takes all the rows first, and then gives their number and, once, the rows. */
  void setAside(Consumer<Consumer<Page>> rows, BiConsumer<Long, Consumer<Consumer<Page>>> then) {
    // Beyond a few, the rows wait on disk: they are read only once, and the collector would copy
    // them.
    try (Scratch scratch = services.scratch().get().atMost(WAITING_BYTES)) {
      Pile checked = new Pile(scratch);
      AtomicLong count = new AtomicLong();
      rows.accept(
          page -> {
            count.addAndGet(page.rowCount());
            checked.append(page.data(), 0, page.data().length);
          });
      then.accept(count.get(), pages -> checked.drain(block -> pages.accept(Page.ofRows(block))));
    }
  }

  /** Stores so many rows, all or none. */
  void loadOnline(
      Table table,
      FileOptions.Mode mode,
      boolean ifAbsent,
      long count,
      Consumer<Consumer<Page>> given,
      Progress progress) {
    if (mode == FileOptions.Mode.ERROR_IF_EXISTS && hasRows(table)) {
      throw new WindrowException(
          ErrorCode.ALREADY_EXISTS,
          "table \""
              + table.name()
              + "\" has online rows already; use mode='append' or mode='overwrite'");
    }
    Consumer<Consumer<Page>> rows =
        table.hasKnownAt() ? pages -> inKnownOrder(table, ifAbsent, given, pages) : given;
    boolean overwrites = mode == FileOptions.Mode.OVERWRITE;
    if (ifAbsent || table.hasVersions()) {
      services
          .store()
          .bulk()
          .loadFiled(
              table,
              count,
              overwrites,
              ifAbsent ? Load.Way.IF_ABSENT : Load.Way.REPLACING,
              pages -> admit(table, rows, pages),
              page -> {
                progress.wrote(page.rowCount());
                services.ingest().loaded(page);
              });
      return;
    }
    services
        .store()
        .bulk()
        .load(
            table,
            count,
            overwrites,
            stage ->
                store(
                    table,
                    rows,
                    page -> services.ingest().write(table, page, () -> stage.write(page)),
                    progress));
  }

  /** A backfill puts tied rows in this order, and a request in that of arrival. */
  private void inKnownOrder(
      Table table, boolean ifAbsent, Consumer<Consumer<Page>> rows, Consumer<Page> pages) {
    RowIdentity identity = new RowIdentity(table);
    try (Scratch scratch = services.scratch().get()) {
      RowSorter sorter = new RowSorter(scratch, Long.MAX_VALUE);
      Consumer<Page> sort =
          page ->
              page.forEach(
                  (data, at) ->
                      sorter.add(
                          Longs.toByteArray(identity.known(data, at) ^ Long.MIN_VALUE), data, at));
      if (ifAbsent) {
        // Which of its own rows give way depends on their order, so that is settled first.
        FirstRows first = new FirstRows(table, scratch);
        rows.accept(
            page -> page.forEach((data, at) -> first.add(FirstRows.Fate.KEPT_IF_ABSENT, data, at)));
        first.finish(sort);
      } else {
        rows.accept(sort);
      }
      sorter.finish(pages);
    }
  }

  /**
   * Once it is committed, such a load cannot be refused. So there has to be room for all its rows,
   * as if none replaced another.
   */
  private void admit(Table table, Consumer<Consumer<Page>> rows, Consumer<Page> pages) {
    Hosting hosting = services.store().hosting();
    double share =
        (double)
                Math.max(
                    1,
                    IntStream.range(0, hosting.shards())
                        .filter(shard -> hosting.slot(shard).state() != null)
                        .count())
            / hosting.shards();
    AtomicLong bytes = new AtomicLong();
    PageBuilder writes =
        new PageBuilder(
            Changes.bytesPerWrite(table),
            page -> {
              Workers.checkCancelled();
              services
                  .guard()
                  .admit(
                      table,
                      (long) (share * (double) bytes.addAndGet(MemoryGuard.bytesFor(table, page))));
              services.disk().admit(table);
              pages.accept(page);
            });
    rows.accept(page -> page.forEach(writes));
    writes.flush();
  }

  private boolean hasRows(Table table) {
    Scans scans = services.store().scans();
    return scans.consistently(
        asOf -> {
          AtomicBoolean found = new AtomicBoolean();
          scans.scan(
              BatchPlan.TableScan.of(table),
              asOf,
              (time, arrival, data, at) -> found.set(true),
              found::get);
          return found.get();
        });
  }

  /** Writes the rows a few pages at a time, and returns when all are stored. */
  static void store(
      Table table,
      Consumer<Consumer<Page>> rows,
      Function<Page, CompletableFuture<Void>> write,
      Progress progress) {
    Deque<CompletableFuture<Void>> inFlight = new ArrayDeque<>();
    PageBuilder writes =
        new PageBuilder(
            Changes.bytesPerWrite(table),
            page -> {
              Workers.checkCancelled();
              inFlight.add(write.apply(page).thenRun(() -> progress.wrote(page.rowCount())));
              if (inFlight.size() == WRITES_IN_FLIGHT) {
                Waiting.join(inFlight.remove());
              }
            });
    rows.accept(page -> page.forEach(writes));
    writes.flush();
    inFlight.forEach(Waiting::join);
  }
}
