package io.windrow.runtime.memory;

import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.window.shard.NodeMemory;
import java.util.Locale;
import java.util.concurrent.atomic.LongAdder;

/**
 * Refuses writes that would take a node past {@code max_memory_mb}. Reads and deletes never ask it.
 */
public final class MemoryGuard {
  private final NodeMemory memory;
  private final LongAdder refusals = new LongAdder();

  public MemoryGuard(NodeMemory memory) {
    this.memory = memory;
  }

  /** The least that these rows will add to the heap. */
  public static long leastBytes(Table table, Page rows) {
    if (table.isOnDisk()) {
      return 0;
    }
    long bytes = 0;
    for (byte value : rows.data()) {
      bytes += value == 0 ? 0 : 1; // a key at rest stores no zeros
    }
    return (bytes + rows.data().length / 8) * table.indexes().size();
  }

  /** Throws unless there is room for that many more bytes of the table. */
  public void admit(Table table, long bytes) {
    if (!table.isOnDisk() && memory.used() + bytes > memory.limit()) {
      refusals.increment();
      throw new WindrowException(
          ErrorCode.LIMIT_EXCEEDED,
          String.format(
              Locale.ROOT,
              "table \"%s\" cannot take these rows: the node holds %.1f MB, they need at least %.1f MB more, and max_memory_mb is %d;"
                  + " delete rows, set a TTL, use storage_mode='ssd', or raise the limit",
              table.name(),
              megabytes(memory.used()),
              megabytes(Math.max(0, bytes)),
              memory.limit() >> 20));
    }
  }

  static double megabytes(long bytes) {
    return (double) bytes / (1 << 20);
  }

  public long refusals() {
    return refusals.sum();
  }
}
