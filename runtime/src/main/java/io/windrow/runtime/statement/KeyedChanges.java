package io.windrow.runtime.statement;

import io.windrow.core.catalog.RowIdentity;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.order.RowList;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.offline.spill.Pile;
import io.windrow.offline.spill.RowSorter;
import io.windrow.offline.spill.Scratch;
import io.windrow.runtime.memory.WorkingRoom;
import io.windrow.sharding.routing.Arrivals;
import io.windrow.sharding.routing.Proposer;
import io.windrow.sharding.routing.Scans;
import io.windrow.sharding.routing.Writes;
import io.windrow.window.protocol.Proposal;
import io.windrow.window.transfer.Waiting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * UPDATE and DELETE on the online rows of a table with a primary key. All rows are found before any
 * changes. A binlog makes a change only to the row that it was computed from; if another writer
 * came first, the row is read and judged again.
 */
final class KeyedChanges {
  private final Services services;
  private final BatchPlan.TableScan scan;
  private final Table table;
  private final RowIdentity identity;

  /** Null for a DELETE. */
  private final @Nullable UnaryOperator<Page> change;

  private KeyedChanges(
      Services services, BatchPlan.TableScan scan, @Nullable UnaryOperator<Page> change) {
    this.services = services;
    this.scan = scan;
    this.change = change;
    table = scan.table();
    identity = new RowIdentity(table);
  }

  /** It gives how many rows it has changed. So does the next. */
  static long update(Services services, BatchPlan.TableScan scan, UnaryOperator<Page> change) {
    return new KeyedChanges(services, scan, change).run();
  }

  static long delete(Services services, BatchPlan.TableScan scan) {
    return new KeyedChanges(services, scan, null).run();
  }

  private long run() {
    try (Scratch scratch = services.scratch().get();
        WorkingRoom room = services.queryRoom()) {
      Scans scans = services.store().scans();
      RowSorter found =
          scans.consistently(
              asOf -> {
                RowSorter byKey = new RowSorter(scratch, Long.MAX_VALUE);
                scans.scan(
                    scan,
                    asOf,
                    (time, arrival, data, at) -> {
                      room.read(RowLayout.size(data, at));
                      byKey.add(identity.of(data, at).bytes(), data, at);
                    },
                    () -> false);
                return byKey;
              });
      Pile checked = new Pile(scratch);
      found.finishDistinct(
          page -> {
            if (change != null) {
              Page unused =
                  change.apply(page); // a value that does not fit fails the statement here
            }
            checked.append(page.data(), 0, page.data().length);
          });
      AtomicLong count = new AtomicLong();
      checked.drain(block -> count.addAndGet(apply(Page.ofRows(block))));
      return count.get();
    }
  }

  private long apply(Page found) {
    long count = 0;
    long deadline = System.nanoTime() + services.queryTimeout().toNanos();
    for (Page old = found; old.rowCount() > 0; ) {
      if (System.nanoTime() - deadline > 0) {
        throw new WindrowException(
            ErrorCode.UNAVAILABLE,
            "other writers kept changing rows of table \""
                + table.name()
                + "\", so this statement has changed only some of its own");
      }
      List<Proposal> conflicts = Waiting.join(propose(old)).conflicts();
      count += old.rowCount() - conflicts.size();
      old = readAgain(conflicts);
    }
    return count;
  }

  private CompletableFuture<Proposer.Outcome> propose(Page old) {
    Writes writes = services.store().writes();
    if (change == null) {
      return writes
          .proposer()
          .propose(
              table,
              Proposer.each(
                  Proposal.Kind.DELETE,
                  System.currentTimeMillis(),
                  old,
                  writes.reserve(old.rowCount())),
              null);
    }
    Page rows = change.apply(old);
    long first = writes.reserve(old.rowCount());
    List<Proposal> proposals = new ArrayList<>();
    ByteSource expected = new ByteSource(old.data());
    rows.forEach(
        (data, at) -> {
          int from = expected.skipRow();
          proposals.add(
              new Proposal(
                  Proposal.Kind.UPDATE,
                  Arrivals.after(first, proposals.size()),
                  0,
                  data,
                  at,
                  Arrays.copyOfRange(old.data(), from, from + RowLayout.size(old.data(), from))));
        });
    return services.ingest().propose(table, rows, proposals, null);
  }

  private Page readAgain(List<Proposal> conflicts) {
    RequestPlan.Read read = new RequestPlan.Read(table, table.indexes().get(0));
    ByteSink standing = new ByteSink(0);
    for (Proposal conflict : conflicts) {
      RowList row =
          Waiting.join(
              services
                  .store()
                  .reads()
                  .fetch(
                      read,
                      identity.of(conflict.data(), conflict.at()),
                      RowCursor.NULL_TIME,
                      Long.MAX_VALUE,
                      1));
      if (row.size() > 0 && scan.passes(row.data(0), row.offset(0))) {
        standing.putRow(row.data(0), row.offset(0));
      }
    }
    return Page.ofRows(standing.toArray());
  }
}
