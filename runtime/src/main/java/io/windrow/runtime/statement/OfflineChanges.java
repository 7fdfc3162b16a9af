package io.windrow.runtime.statement;

import io.windrow.core.catalog.RowIdentity;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Key;
import io.windrow.core.row.Page;
import io.windrow.core.row.PageBuilder;
import io.windrow.core.row.RowConsumer;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.task.Progress;
import io.windrow.formats.task.Workers;
import io.windrow.offline.replay.TableReader;
import io.windrow.offline.replay.TableVersions;
import io.windrow.offline.spill.FirstRows;
import io.windrow.offline.spill.Pile;
import io.windrow.offline.spill.Scratch;
import io.windrow.offline.table.OfflineTables;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * The changes to an offline table that depend on its rows. Each gives how many it has stored or
 * removed.
 */
final class OfflineChanges {
  private final Services services;
  private final OfflineTables tables;

  OfflineChanges(Services services) {
    this.services = services;
    tables = services.offline();
  }

  /** Gives the rows that stand. */
  private void standing(Table table, Scratch scratch, RowConsumer rows) {
    TableVersions.forEach(
        table,
        TableReader.of(
            (scan, space, pages) -> tables.read(table, new Progress(), pages),
            services.historian().reader()),
        Workers.INLINE,
        scratch,
        (place, stands, data, at) -> {
          if (stands) {
            rows.accept(data, at);
          }
        });
  }

  long store(Table table, FileOptions.Mode mode, boolean ifAbsent, Consumer<Consumer<Page>> rows) {
    AtomicLong count = new AtomicLong();
    Consumer<Consumer<Consumer<Page>>> store =
        all ->
            tables.store(
                table,
                mode,
                pages -> all.accept(pages.andThen(page -> count.addAndGet(page.rowCount()))));
    if (!ifAbsent) {
      store.accept(rows);
      return count.get();
    }
    try (Scratch scratch = services.scratch().get()) {
      Pile given = new Pile(scratch);
      rows.accept(page -> given.append(page.data(), 0, page.data().length));
      return tables.alone(
          () -> {
            FirstRows first = new FirstRows(table, scratch);
            if (mode != FileOptions.Mode.OVERWRITE) {
              standing(table, scratch, (data, at) -> first.add(FirstRows.Fate.STORED, data, at));
            }
            given.drain(
                block ->
                    Page.ofRows(block)
                        .forEach((data, at) -> first.add(FirstRows.Fate.KEPT_IF_ABSENT, data, at)));
            store.accept(first::finish);
            return count.get();
          });
    }
  }

  /** It appends the new versions. */
  long update(BatchPlan.TableScan scan, UnaryOperator<Page> change) {
    Table table = scan.table();
    if (table.keepsHistory()) {
      throw new WindrowException(
          ErrorCode.UNSUPPORTED,
          "the offline rows of table \""
              + table.name()
              + "\" are its history; run the UPDATE online, which adds to that");
    }
    try (Scratch scratch = services.scratch().get()) {
      return tables.alone(
          () ->
              store(
                  table,
                  FileOptions.Mode.APPEND,
                  false,
                  pages -> {
                    PageBuilder old = new PageBuilder(page -> pages.accept(change.apply(page)));
                    standing(
                        table,
                        scratch,
                        (data, at) -> {
                          if (scan.passes(data, at)) {
                            old.accept(data, at);
                          }
                        });
                    old.flush();
                  }));
    }
  }

  /** With a row go all its earlier versions, or one of them would stand again. */
  long delete(BatchPlan.TableScan scan) {
    Table table = scan.table();
    if (!table.hasPrimaryKey()) {
      return remove(table, scan::passes, (data, at) -> false);
    }
    RowIdentity identity = new RowIdentity(table);
    try (Scratch scratch = services.scratch().get()) {
      return tables.alone(
          () -> {
            Set<Key> keys = new HashSet<>();
            standing(
                table,
                scratch,
                (data, at) -> {
                  if (scan.passes(data, at)) {
                    add(keys, identity.of(data, at));
                  }
                });
            BiPredicate<byte[], Integer> isDoomed =
                (data, at) -> keys.contains(identity.of(data, at));
            remove(table, isDoomed, isDoomed);
            return (long) keys.size();
          });
    }
  }

  /** The primary keys whose last version passes, be it deleted or not. */
  Set<Key> keysThatEndIn(BatchPlan.TableScan scan) {
    Table table = scan.table();
    Set<Key> keys = new HashSet<>();
    if (!table.hasPrimaryKey()) {
      return keys;
    }
    RowIdentity identity = new RowIdentity(table);
    RowConsumer judge =
        (data, at) -> {
          if (scan.passes(data, at)) {
            add(keys, identity.of(data, at));
          } else if (!keys.isEmpty()) {
            keys.remove(identity.of(data, at));
          }
        };
    tables.read(table, new Progress(), page -> page.forEach(judge));
    if (table.keepsHistory()) {
      services
          .historian()
          .reader()
          .accept(
              table,
              change -> {
                if (change.hasRow() && !change.deletesKey()) {
                  judge.accept(change.row(), 0);
                }
              });
    }
    return keys;
  }

  /**
   * Removes these versions and these deletions of keys, and leaves no file that has them. It counts
   * the versions.
   */
  long erase(
      Table table, BiPredicate<byte[], Integer> rows, BiPredicate<byte[], Integer> deletions) {
    long count = remove(table, rows, deletions);
    tables.purge(table);
    return count;
  }

  private static void add(Set<Key> keys, Key key) {
    if (keys.add(key) && keys.size() > Limits.RESULT_ROWS) {
      throw Limits.exceeded(
          "the number of primary keys that one statement removes offline", Limits.RESULT_ROWS);
    }
  }

  /** The history goes last: after a crash between the two, no older version stands. */
  private long remove(
      Table table, BiPredicate<byte[], Integer> rows, BiPredicate<byte[], Integer> deletions) {
    long stored = tables.hasRows(table) ? tables.rewrite(table, rows.negate()) : 0;
    if (!table.keepsHistory()) {
      return stored;
    }
    LongSet removed = new LongOpenHashSet(); // a merge beside it makes the rewriting start over
    services
        .historian()
        .retain(
            table,
            change -> {
              if (change.deletesKey()) {
                return !deletions.test(change.row(), 0);
              }
              boolean goes = change.hasRow() && rows.test(change.row(), 0);
              if (goes) {
                removed.add(change.stamp());
              }
              return !goes;
            });
    return stored + removed.size();
  }

  void truncate(Table table) {
    tables.store(table, FileOptions.Mode.OVERWRITE, pages -> {});
    if (table.keepsHistory()) {
      services.historian().retain(table, change -> false);
    }
  }
}
