package io.windrow.window.shard;

import static com.google.common.base.Preconditions.checkState;

import io.windrow.core.row.ByteSink;
import io.windrow.storage.snapshot.Checksums;
import io.windrow.storage.table.DiskPart;
import io.windrow.window.protocol.Entries;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * A shard at one offset, a chunk at a time. Its state was copied when it was taken. In a cluster
 * the rows of disk tables follow, read from a view that later writes do not change.
 */
public final class Snapshot implements AutoCloseable {
  private static final int ROW_CHUNK_BYTES = 1 << 20;

  private final Queue<byte[]> state;
  private final int stateChunks;
  private final long bytes;
  private boolean closed;
  private final Deque<Map.Entry<Long, DiskPart.Dump>> dumps;

  Snapshot(List<byte[]> state, Map<Long, DiskPart.Dump> dumps) {
    this.state = new ArrayDeque<>(state);
    this.dumps = new ArrayDeque<>(dumps.entrySet());
    stateChunks = state.size();
    bytes = state.stream().mapToLong(chunk -> chunk.length).sum();
  }

  public int stateChunks() {
    return stateChunks;
  }

  public long stateBytes() {
    return bytes;
  }

  /** Null at the end. A chunk of rows is the entries that insert them. */
  public synchronized byte @Nullable [] nextChunk() {
    checkState(!closed, "the snapshot was given up");
    if (!state.isEmpty() || dumps.isEmpty()) {
      return state.poll();
    }
    long indexId = dumps.element().getKey();
    ByteSink out = new ByteSink(ROW_CHUNK_BYTES);
    boolean more = true;
    while (more && out.size() < ROW_CHUNK_BYTES) {
      more =
          dumps
              .element()
              .getValue()
              .next(
                  (key, place, row) -> {
                    Entries.write(
                        out, Entries.Kind.INSERT, indexId, key, place.time(), place.arrival());
                    out.put(row);
                  });
    }
    if (!more) {
      dumps.remove().getValue().close();
    }
    return Checksums.seal(out);
  }

  @Override
  public synchronized void close() {
    closed = true;
    state.clear();
    dumps.forEach(dump -> dump.getValue().close());
    dumps.clear();
  }
}
