package io.windrow.window.read;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.Effort;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.LiveHistory;
import io.windrow.core.timeline.RowCursor;
import io.windrow.storage.index.IndexStore;
import io.windrow.storage.index.Sight;
import io.windrow.window.key.Residents;
import io.windrow.window.shard.ActiveKey;
import io.windrow.window.shard.ShardState;
import org.jspecify.annotations.Nullable;

/** One key as one read sees it: through its entity's state if it has one, and else in place. */
final class KeyView implements KeyHistory {
  private final ShardState shard;
  private final Catalog catalog;
  private final long databaseId;
  private final Key key;
  private final Effort effort;
  private final @Nullable ActiveKey active;
  private boolean hadLongFrame;

  KeyView(ShardState shard, Catalog catalog, long databaseId, Key key, Effort effort) {
    this.shard = shard;
    this.catalog = catalog;
    this.databaseId = databaseId;
    this.key = key;
    this.effort = effort;
    // An entity follows the binlog, which hears of a load's commit later than the catalog.
    active =
        catalog.loads().settling(databaseId).isEmpty()
            ? shard.indexes().active().find(databaseId, key)
            : null;
  }

  @Override
  public @Nullable RowCursor open(long indexId) {
    IndexStore index = shard.indexes().find(indexId);
    RowCursor rows =
        index == null
            ? null
            : active != null
                ? active.open(indexId, effort)
                : index.open(key, Sight.of(catalog, databaseId, indexId), effort);
    if (rows == null) {
      requireIndex(shard, indexId);
    }
    return rows;
  }

  /** An index that was dropped under a read must not pass for an empty one. */
  static void requireIndex(ShardState shard, long indexId) {
    Catalog now = shard.context().catalog().get();
    if (indexId <= now.version() && now.findTableOfIndex(indexId).isEmpty()) {
      throw new WindrowException(
          ErrorCode.NOT_FOUND, "the table or its index was dropped meanwhile");
    }
  }

  /** A row may be newer than the catalog that the read began with. */
  @Override
  public Table table(long tableId) {
    return shard.context().catalog().get().table(tableId);
  }

  @Override
  public @Nullable LiveHistory live() {
    return active;
  }

  @Override
  public void sawLongFrame() {
    hadLongFrame = true;
    if (active != null) {
      active.sawLongFrame();
    }
  }

  /** Counts the read towards keeping the key's entity, or towards earning one. */
  void count(Residents residents) {
    if (active != null) {
      active.touch();
    } else if (!shard.indexes().isFollowing()) {
      residents.read(shard.context().shards(), databaseId, key, hadLongFrame);
    }
  }
}
