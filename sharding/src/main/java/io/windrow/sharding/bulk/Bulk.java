package io.windrow.sharding.bulk;

import com.google.common.collect.Iterables;
import com.google.common.collect.Streams;
import io.windrow.cluster.catalog.SharedCatalog;
import io.windrow.cluster.member.Peers;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Load;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.sharding.routing.Arrivals;
import io.windrow.sharding.routing.Writes;
import io.windrow.window.transfer.Waiting;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs loads, index builds and restores so that each happens whole or not at all, and ends those
 * that a crash has cut off. A table's loads and builds take turns, since a build would miss staged
 * rows. Its calls block.
 */
public final class Bulk {
  private static final Logger LOG = LoggerFactory.getLogger(Bulk.class);
  private static final Duration POLL = Duration.ofMillis(100);

  /** Stores the next rows of a load. */
  @FunctionalInterface
  public interface Stage {
    CompletableFuture<Void> write(Page rows);
  }

  private final SharedCatalog catalog;
  private final Writes writes;
  private final Underway underway;
  private final FiledLoads filed;

  public Bulk(
      SharedCatalog catalog, Writes writes, FiledLoads.Shelf shelf, Peers peers, Duration timeout) {
    this.catalog = catalog;
    this.writes = writes;
    filed = new FiledLoads(shelf, writes);
    underway = new Underway(peers, timeout);
  }

  /** Loads so many rows. {@code rows} writes them in order, and returns when all are stored. */
  public void load(Table table, long count, boolean overwrites, Consumer<Stage> rows) {
    inTurn(
        table,
        () -> {
          Load load = begin(table, count, overwrites, Load.Way.STAGED);
          if (load != null) {
            AtomicLong written = new AtomicLong();
            finish(
                commit(
                    load,
                    () ->
                        rows.accept(
                            page ->
                                writes.stage(
                                    load,
                                    page,
                                    Arrivals.after(
                                        load.firstArrival(),
                                        written.getAndAdd(page.rowCount()))))));
          }
          return load != null;
        });
  }

  /**
   * The same in one of the ways of {@link FiledLoads}. {@code stored} is told of each page as it
   * counts.
   */
  public void loadFiled(
      Table table,
      long count,
      boolean overwrites,
      Load.Way way,
      Consumer<Consumer<Page>> rows,
      Consumer<Page> stored) {
    inTurn(
        table,
        () -> {
          Load load = begin(table, count, overwrites, way);
          if (load == null) {
            return false;
          }
          Load committed = commit(load, () -> filed.putAside(load, rows));
          try {
            carryOut(committed, stored);
          } catch (WindrowException e) {
            throw new WindrowException(
                e.code(),
                "the load has begun to store its rows, and a node will store the rest by itself: "
                    + e.getMessage(),
                e);
          }
          return true;
        });
  }

  private void carryOut(Load load, Consumer<Page> stored) {
    filed.carryOut(load, catalog.current().table(load.tableId()), stored);
    catalog.change(edit -> edit.finishLoad(load.id()));
    filed.clean(catalog.current());
  }

  /** {@code attempt} says whether it was its turn. */
  private void inTurn(Table table, Supplier<Boolean> attempt) {
    while (!underway.run(table.id(), attempt)) {
      Waiting.endsWithin(new CompletableFuture<>(), POLL);
      endAbandoned();
    }
  }

  private static boolean isBuilding(Table table) {
    return !table.indexes().stream().allMatch(Index::ready);
  }

  /** An overwrite runs alone, so that the load that ends last is the one that stands. */
  private static boolean mustWait(Catalog known, Table table, boolean overwrites) {
    return isBuilding(known.table(table.id()))
        || known.loads().of(table.id()).stream()
            .anyMatch(other -> !other.adopted() && (overwrites || other.overwrites()));
  }

  /** Whether an overwrite with later stamps has slipped in, which would remove this load's rows. */
  private static boolean isOvertaken(Catalog known, Load load) {
    return known.loads().of(load.tableId()).stream()
        .anyMatch(other -> other.overwrites() && other.firstArrival() > load.firstArrival());
  }

  private @Nullable Load begin(Table table, long count, boolean overwrites, Load.Way way) {
    if (mustWait(catalog.current(), table, overwrites)) {
      return null;
    }
    writes.cut(); // its rows come after all that are acknowledged
    long first = writes.reserve(Math.max(1, count));
    writes.cut(); // and before all that follow
    Load draft =
        new Load(
            0,
            table.id(),
            first,
            Arrivals.after(first, Math.max(1, count) - 1),
            overwrites,
            0,
            false,
            way);
    return catalog
        .changeAndGet(
            edit ->
                mustWait(edit.base(), table, overwrites) || isOvertaken(edit.base(), draft)
                    ? Optional.<Load>empty()
                    : Optional.of(edit.putLoad(draft)))
        .orElse(null);
  }

  private Load commit(Load load, Runnable putAside) {
    try {
      putAside.run();
      return catalog.changeAndGet(edit -> edit.commitLoad(load.id()));
    } catch (RuntimeException e) {
      tidy(() -> catalog.change(edit -> edit.giveUpLoad(load.id())));
      // The commit may have come about although its answer was lost.
      return catalog
          .current()
          .loads()
          .find(load.id())
          .filter(Load::isCommitted)
          .orElseThrow(() -> e);
    }
  }

  /** The load counts already. If this fails, {@link #endAbandoned} does it later. */
  private void finish(Load load) {
    tidy(
        () -> {
          if (load.isStaged()) {
            Waiting.join(writes.adopt(load));
            catalog.change(edit -> edit.finishLoad(load.id()));
          } else {
            carryOut(load, page -> {});
          }
        });
  }

  /**
   * Has the shards adopt the table's committed loads now. A delete needs that, to see which rows
   * they have pushed out.
   */
  public void settle(Table table) {
    catalog.current().loads().settling(table.database().id()).stream()
        .filter(load -> load.tableId() == table.id())
        .forEach(load -> Waiting.join(writes.adopt(load)));
  }

  /** Drops a table that was made for rows which did not come. */
  public void dropUnfilled(Table table) {
    tidy(
        () -> catalog.change(edit -> edit.base().findTable(table.id()).ifPresent(edit::dropTable)));
  }

  /**
   * Tidies up, also for a statement that was cancelled. What fails here is left to {@link
   * #endAbandoned}.
   */
  private static void tidy(Runnable step) {
    boolean interrupted = Thread.interrupted();
    try {
      step.run();
    } catch (WindrowException e) {
      interrupted |= Thread.interrupted();
      LOG.debug("Tidying up after a load, a build or a restore has to wait", e);
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /**
   * Adds an index and fills it from the table's rows, while writes go on. {@code check} runs as it
   * grows, and may throw.
   */
  public void createIndex(Table table, Index index, Runnable check) {
    inTurn(
        table,
        () -> {
          Optional<Index> added =
              catalog.changeAndGet(
                  edit ->
                      edit.base().loads().of(table.id()).stream().allMatch(Load::adopted)
                          ? Optional.of(edit.addIndex(table.id(), index))
                          : Optional.<Index>empty());
          added.ifPresent(building -> build(table, building.id(), check));
          return added.isPresent();
        });
  }

  private void build(Table table, long id, Runnable check) {
    try {
      writes.fill(table.id(), id, check);
      catalog.change(edit -> edit.markReady(id));
    } catch (RuntimeException e) {
      tidy(() -> dropIndex(id, index -> !index.ready()));
      throw e;
    }
  }

  /** Drops an index, if it still exists. */
  public void dropIndex(long id) {
    dropIndex(id, index -> true);
  }

  private void dropIndex(long id, Predicate<Index> condition) {
    catalog.change(
        edit ->
            edit.base()
                .findTableOfIndex(id)
                .ifPresent(
                    table ->
                        table
                            .findIndex(id)
                            .filter(condition)
                            .ifPresent(index -> edit.dropIndex(table, index))));
  }

  /**
   * Restores the objects of a backup. {@code rows} fills its tables, given by how much their ids
   * are shifted.
   */
  public void restore(List<Object> objects, LongConsumer rows) {
    Boolean unused =
        underway.run(
            Underway.RESTORES,
            () -> {
              long shift = catalog.changeAndGet(edit -> edit.beginRestore(objects));
              try {
                rows.accept(shift);
                catalog.change(edit -> edit.finishRestore(objects, shift));
                return true;
              } catch (RuntimeException e) {
                tidy(
                    () ->
                        dropStaged(
                            Streams.stream(Iterables.filter(objects, Database.class))
                                .map(database -> database.id() + shift)
                                .toList()));
                throw e;
              }
            });
  }

  private void dropStaged(List<Long> ids) {
    catalog.change(
        edit ->
            edit.base().stagedDatabases().stream()
                .filter(database -> ids.contains(database.id()))
                .forEach(database -> edit.dropDatabase(database, true)));
  }

  /**
   * Ends what no node works on any more. A load that was committed is finished, and all else is
   * undone.
   */
  public void endAbandoned() {
    Catalog known = catalog.current();
    for (Load load : known.loads().unfinished()) {
      if (underway.isAbandoned(load.tableId())) {
        catalog.change(edit -> edit.giveUpLoad(load.id()));
        catalog
            .current()
            .loads()
            .find(load.id())
            .filter(left -> !left.adopted())
            .ifPresent(this::finish);
      }
    }
    filed.clean(known);
    for (Table table : known.tables()) {
      if (isBuilding(table) && underway.isAbandoned(table.id())) {
        table.indexes().forEach(index -> dropIndex(index.id(), now -> !now.ready()));
      }
    }
    if (!known.stagedDatabases().isEmpty() && underway.isAbandoned(Underway.RESTORES)) {
      dropStaged(known.stagedDatabases().stream().map(Database::id).toList());
    }
  }
}
