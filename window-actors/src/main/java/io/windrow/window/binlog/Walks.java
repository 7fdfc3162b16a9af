package io.windrow.window.binlog;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.Indexer;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Entries;
import io.windrow.window.protocol.Parcels;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.StampedRows;
import io.windrow.window.shard.ShardState;
import io.windrow.window.shard.Walk;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/**
 * The scans and index builds that are under way in a shard. Their callers ask for one step at a
 * time.
 */
final class Walks {
  private static final int COPY_BYTES = 1 << 20;

  private final ShardState state;

  /** Kept only to save listing the keys again. A caller that has gone away does not say so. */
  private final Cache<UUID, Walk> open =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .maximumSize(1_000)
          .expireAfterAccess(Duration.ofMinutes(5))
          .build();

  Walks(ShardState state) {
    this.state = state;
  }

  Reply scan(BinlogMessage.Scan scan) {
    tableOf(scan.indexId());
    ByteSink out = new ByteSink(256);
    byte[] bookmark =
        step(
            scan,
            scan.indexId(),
            StampedRows.PIECE_BYTES,
            (time, arrival, data, at) -> StampedRows.write(out, time, arrival, data, at));
    return Reply.of(List.of(bookmark, out.toArray()));
  }

  /** Adds the new index's entries for the next rows of the source. */
  Reply copy(BinlogMessage.Copy copy, Parcels parcels) {
    tableOf(copy.sourceId());
    Table table = tableOf(copy.indexId());
    Indexer indexer =
        state.context().indexers().create(table, table.findIndex(copy.indexId()).orElseThrow());
    byte[] bookmark =
        step(
            copy,
            copy.sourceId(),
            COPY_BYTES,
            (time, arrival, data, at) -> {
              Key key = indexer.key(data, at);
              parcels.add(
                  Addresses.shardOf(table.database().id(), key),
                  Entries.Kind.INSERT,
                  copy.indexId(),
                  key,
                  indexer.time(data, at),
                  arrival,
                  data,
                  at);
            });
    return Reply.of(List.of(bookmark));
  }

  private Table tableOf(long indexId) {
    return state
        .context()
        .catalog()
        .get()
        .findTableOfIndex(indexId)
        .orElseThrow(
            () ->
                new WindrowException(
                    ErrorCode.NOT_FOUND, "the table or its index was dropped meanwhile"));
  }

  private byte[] step(
      BinlogMessage.Step step, long indexId, long bytes, StampedRows.Visitor visitor) {
    Walk kept = open.asMap().remove(step.walk());
    Walk walk =
        kept != null && Arrays.equals(kept.bookmark(), step.bookmark())
            ? kept
            : state.walk(indexId, step.bookmark());
    if (walk.step(bytes, visitor)) {
      open.put(step.walk(), walk);
    }
    return walk.bookmark();
  }

  void forgetAbandoned() {
    open.cleanUp();
  }
}
