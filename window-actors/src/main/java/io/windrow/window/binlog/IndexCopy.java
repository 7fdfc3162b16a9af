package io.windrow.window.binlog;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.Indexer;
import io.windrow.storage.index.IndexStore;
import io.windrow.storage.index.Sight;
import io.windrow.storage.index.Walk;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Entries;
import io.windrow.window.protocol.Parcels;
import io.windrow.window.protocol.Reply;
import io.windrow.window.shard.ShardState;
import java.util.List;

/** A step of an index build. It runs between the binlog's events, so no delete can overtake it. */
final class IndexCopy {
  private static final int STEP_BYTES = 512 << 10;

  private IndexCopy() {}

  /** Adds the new index's entries for the next rows of the source. */
  static Reply step(ShardState state, BinlogMessage.Copy copy, Parcels parcels) {
    Catalog catalog = state.context().catalog().get();
    Table table =
        catalog
            .findTableOfIndex(copy.indexId())
            .filter(found -> found.findIndex(copy.sourceId()).isPresent())
            .orElseThrow(
                () ->
                    new WindrowException(
                        ErrorCode.NOT_FOUND, "the table or its index was dropped meanwhile"));
    Indexer indexer =
        state.context().indexers().create(table, table.findIndex(copy.indexId()).orElseThrow());
    IndexStore source = state.indexes().find(copy.sourceId());
    byte[] bookmark =
        source == null
            ? new byte[0]
            : Walk.step(
                source,
                Sight.PLAIN,
                copy.bookmark(),
                STEP_BYTES,
                (time, arrival, data, at) -> {
                  Key key = indexer.key(data, at);
                  parcels.add(
                      Addresses.shardOf(state.context().shards(), table.database().id(), key),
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
}
