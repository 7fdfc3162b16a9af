package io.windrow.sharding.bulk;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Load;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Page;
import io.windrow.sharding.routing.Arrivals;
import io.windrow.sharding.routing.Proposer;
import io.windrow.sharding.routing.Writes;
import io.windrow.window.protocol.Proposal;
import io.windrow.window.transfer.Waiting;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongPredicate;

/**
 * The loads whose rows have to meet the stored ones, or go into a history. Those cannot wait in the
 * shards. They wait in a file until the load is committed, and are then written in order. Whichever
 * node finds that cut off does it again from the start, which changes no row a second time.
 */
public final class FiledLoads {
  /** The files, which every node can reach. */
  public interface Shelf {
    void write(long loadId, Consumer<Consumer<Page>> rows);

    void read(long loadId, Consumer<Page> pages);

    void deleteIf(LongPredicate loadId);
  }

  private final Shelf shelf;
  private final Writes writes;

  FiledLoads(Shelf shelf, Writes writes) {
    this.shelf = shelf;
    this.writes = writes;
  }

  void putAside(Load load, Consumer<Consumer<Page>> rows) {
    shelf.write(load.id(), rows);
  }

  /** {@code stored} is told of each page. It blocks. */
  void carryOut(Load load, Table table, Consumer<Page> stored) {
    boolean ifAbsent = load.way() == Load.Way.IF_ABSENT;
    if (load.overwrites() && ifAbsent) {
      Waiting.join(writes.truncate(table.id(), load.firstArrival()));
    }
    AtomicLong written = new AtomicLong();
    shelf.read(
        load.id(),
        page -> {
          long stamp = Arrivals.after(load.firstArrival(), written.getAndAdd(page.rowCount()));
          if (ifAbsent || table.hasPrimaryKey()) {
            Waiting.join(
                writes
                    .proposer()
                    .propose(
                        table,
                        Proposer.each(
                            ifAbsent ? Proposal.Kind.PUT_IF_ABSENT : Proposal.Kind.LOAD,
                            load.overwrites() ? load.firstArrival() : Long.MIN_VALUE,
                            page,
                            stamp),
                        null));
          } else {
            Waiting.join(writes.insert(table, page, null, stamp));
          }
          stored.accept(page);
        });
    // The old rows go last, so that no request finds the table empty.
    if (load.overwrites() && !ifAbsent) {
      Waiting.join(writes.truncate(table.id(), load.firstArrival()));
    }
  }

  /** Deletes the files of the loads that have ended. */
  void clean(Catalog known) {
    shelf.deleteIf(
        id ->
            id <= known.version()
                && known.loads().find(id).filter(load -> !load.adopted()).isEmpty());
  }
}
