package io.windrow.window.read;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.Reservation;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.Effort;
import io.windrow.core.timeline.Fragment;
import io.windrow.core.timeline.RowCursor;
import io.windrow.core.work.Traffic;
import io.windrow.storage.index.IndexStore;
import io.windrow.storage.index.MemoryIndex;
import io.windrow.storage.index.Sight;
import io.windrow.storage.index.Walk;
import io.windrow.window.key.Residents;
import io.windrow.window.protocol.Read;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.StampedRows;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.shard.ShardState;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Answers the reads of this node's shards. A read of a key starts on its caller's thread, with no
 * lock and no message. One that turns out to be long, or to need a disk, starts over in a lane for
 * such reads. Thread-safe.
 */
public final class Reader {
  private static final Logger LOG = LoggerFactory.getLogger(Reader.class);

  /** The rows that a read may pass on its caller's thread, which is some hundred microseconds. */
  private static final int LIGHT_ROWS = 4_096;

  private static final int LIGHT_ROWS_PER_CALL = 512;

  /** Long reads of memory, reads of disk tables, and steps of scans do not wait for each other. */
  public record Lanes(Lane heavy, Lane disk, Lane scans) {}

  /** The few threads of scans keep their buffers, unless a huge row has made one large. */
  private static final ThreadLocal<ByteSink> SCANNED =
      ThreadLocal.withInitial(() -> new ByteSink(256));

  private final Fragments fragments;
  private final Residents residents;
  private final Lanes lanes;
  private final Traffic traffic;

  public Reader(Fragments fragments, Residents residents, Lanes lanes, Traffic traffic) {
    this.fragments = fragments;
    this.residents = residents;
    this.lanes = lanes;
    this.traffic = traffic;
  }

  /** It charges the values of the reply to {@code memory} as they are made. */
  public CompletableFuture<Reply> read(ShardState shard, Read read, Reservation memory) {
    if (read instanceof Read.Scan) {
      return lanes.scans().run(() -> answer(shard, read, Effort.UNBOUNDED, memory));
    }
    int calls = 0;
    if (read instanceof Read.Evaluate evaluate) {
      traffic.read();
      calls = evaluate.calls().size();
    }
    try {
      return CompletableFuture.completedFuture(
          answer(
              shard, read, Effort.ofRows(LIGHT_ROWS + (long) LIGHT_ROWS_PER_CALL * calls), memory));
    } catch (Effort.Exceeded e) {
      return (e.needsDisk() ? lanes.disk() : lanes.heavy())
          .run(() -> answer(shard, read, Effort.UNBOUNDED, memory));
    }
  }

  private Reply answer(ShardState shard, Read read, Effort effort, Reservation memory) {
    ShardContext context = shard.context();
    Catalog catalog = context.catalog().get();
    long start = context.hosting().workNanos();
    Reply reply;
    try {
      reply =
          isOutdated(read, catalog)
              ? Reply.OUTDATED
              : Reply.of(values(shard, catalog, read, effort, memory));
    } catch (Effort.Exceeded e) {
      throw e;
    } catch (RuntimeException e) {
      if (!(e instanceof WindrowException)) {
        LOG.error("A read failed", e);
      }
      reply = Reply.failure(e);
    }
    context.hosting().slot(shard.shard()).spent(context.hosting().workNanos() - start);
    // Checked afterwards, since the shard may go to another node, or a load commit, during the
    // read.
    if (!context.hosting().holdsLease()) {
      return Reply.NO_LEASE;
    }
    return !shard.indexes().isOpen() || isOutdated(read, context.catalog().get())
        ? Reply.OUTDATED
        : reply;
  }

  private static boolean isOutdated(Read read, Catalog catalog) {
    return catalog.loads().epoch(read.databaseId()) != read.epoch();
  }

  private List<byte[]> values(
      ShardState shard, Catalog catalog, Read read, Effort effort, Reservation memory) {
    if (read instanceof Read.Scan scan) {
      return shard.indexes().find(scan.indexId()) instanceof MemoryIndex index
              && index.table().hasPrimaryKey()
          ? shard.indexes().replacements().scan(() -> scan(shard, catalog, scan))
          : scan(shard, catalog, scan);
    }
    Key sought = new Key(((Read.OfKey) read).key());
    KeyView key = new KeyView(shard, catalog, read.databaseId(), sought, effort);
    List<byte[]> values =
        shard
            .indexes()
            .replacements()
            .read(
                sought,
                () ->
                    read instanceof Read.Evaluate evaluate
                        ? evaluate(key, evaluate, memory)
                        : List.of(fetch(key, (Read.Fetch) read, memory)));
    key.count(residents);
    return values;
  }

  private List<byte[]> evaluate(KeyView key, Read.Evaluate evaluate, Reservation memory) {
    List<Fragment> compiled = fragments.of(evaluate.deploymentId());
    List<byte[]> values = new ArrayList<>(evaluate.calls().size());
    for (Read.Call call : evaluate.calls()) {
      byte[] value = compiled.get(call.fragment()).evaluate(key, call.input());
      memory.grow(value.length);
      values.add(value);
    }
    return values;
  }

  private static byte[] fetch(KeyView key, Read.Fetch fetch, Reservation memory) {
    ByteSink out = new ByteSink(256);
    try (RowCursor rows = key.open(fetch.indexId())) {
      boolean found = rows != null && rows.seekAtOrBefore(fetch.time(), fetch.arrival());
      for (long left = fetch.limit();
          found
              && rows != null
              && left > 0
              && rows.time() >= fetch.oldestTime()
              && out.size() < StampedRows.PIECE_BYTES;
          left--) {
        StampedRows.write(out, rows.time(), rows.arrival(), rows.data(), rows.offset());
        found = rows.previous();
      }
    }
    memory.grow(out.size());
    return out.toArray();
  }

  private static List<byte[]> scan(ShardState shard, Catalog catalog, Read.Scan scan) {
    IndexStore index = shard.indexes().find(scan.indexId());
    ByteSink out = SCANNED.get();
    out.clear();
    byte[] bookmark =
        index == null
            ? new byte[0]
            : Walk.step(
                index,
                Sight.of(catalog, scan.databaseId(), scan.indexId()),
                scan.bookmark(),
                StampedRows.PIECE_BYTES,
                (time, arrival, data, at) -> StampedRows.write(out, time, arrival, data, at));
    KeyView.requireIndex(shard, scan.indexId());
    if (out.size() > 2 * StampedRows.PIECE_BYTES) {
      SCANNED.remove();
    }
    return List.of(bookmark, out.toArray());
  }
}
