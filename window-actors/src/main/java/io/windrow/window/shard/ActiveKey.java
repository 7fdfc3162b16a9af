package io.windrow.window.shard;

import io.windrow.core.catalog.Table;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.ChangeFeed;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.RowCursor;
import io.windrow.core.timeline.Timeline;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The state of a key in use: a timeline for each index in memory where it has rows. Its entity
 * claims it and reads it; the shard's binlog goes on writing it, which the timelines allow without
 * locks.
 */
public final class ActiveKey implements KeyHistory {
  private final long databaseId;
  private final Key key;
  private final ShardState shard;
  private final ChangeFeed changes = new ChangeFeed();

  /** Replaced as a whole, so that readers need no lock. */
  private volatile Map<Long, Timeline> timelines = Map.of();

  ActiveKey(long databaseId, Key key, ShardState shard) {
    this.databaseId = databaseId;
    this.key = key;
    this.shard = shard;
  }

  Key key() {
    return key;
  }

  @Nullable Timeline timeline(long indexId) {
    return timelines.get(indexId);
  }

  void setTimeline(long indexId, @Nullable Timeline timeline) {
    Map<Long, Timeline> changed = new HashMap<>(timelines);
    changed.compute(indexId, (id, old) -> timeline);
    timelines = Map.copyOf(changed);
  }

  /** False once the binlog has stopped, after which no write reaches this object. */
  public boolean isCurrent() {
    return shard.isOpen();
  }

  public boolean isEmpty() {
    return timelines.isEmpty() && !mayBlock();
  }

  @Override
  public @Nullable RowCursor open(long indexId) {
    IndexStore store = shard.existing(indexId);
    return store == null ? null : store.open(this);
  }

  @Override
  public Table table(long tableId) {
    return shard.context().catalog().get().table(tableId);
  }

  @Override
  public ChangeFeed changes() {
    return changes;
  }

  /** Whether reading it may wait for a disk. */
  public boolean mayBlock() {
    return shard.hasDiskIndex(databaseId);
  }
}
