package io.windrow.window.shard;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.storage.index.IndexStore;
import io.windrow.storage.snapshot.Chunk;
import io.windrow.storage.snapshot.Shelf;
import io.windrow.storage.snapshot.SnapshotReader;
import io.windrow.storage.snapshot.SnapshotWriter;
import java.util.List;
import java.util.Map;

/** A shard at one offset. Another thread writes it while the shard goes on. */
public final class Snapshot implements AutoCloseable {
  private final long offset;
  private final SnapshotWriter stream;
  private final Map<Long, IndexStore.Image> indexes;

  /** The stream has all that comes before the indexes. */
  Snapshot(long offset, SnapshotWriter stream, Map<Long, IndexStore.Image> indexes) {
    this.offset = offset;
    this.stream = stream;
    this.indexes = indexes;
  }

  public static String name(int shard) {
    return "the snapshot of shard " + shard;
  }

  public long offset() {
    return offset;
  }

  /** What every snapshot writes, however few rows have changed. */
  public long fixedBytes() {
    return stream.size();
  }

  /**
   * Writes what the last snapshot lacks, and returns the chunks of the stream that names the rest.
   */
  public List<Chunk> write(Shelf.Draft draft) {
    stream.putLong(indexes.size());
    indexes.forEach(
        (id, image) -> {
          ByteSink out = new ByteSink(64);
          image.write(out, draft);
          stream.putLong(id);
          stream.putSized(out.data(), out.size());
        });
    return stream.finish().stream().flatMap(part -> draft.put(part).stream()).toList();
  }

  static void restore(SnapshotReader in, Shelf shelf, Indexes indexes) {
    for (long left = in.getLong(); left > 0; left--) {
      IndexStore index = indexes.store(in.getLong());
      byte[] image = in.getSized();
      if (index != null) {
        index.restore(new ByteSource(image), shelf);
      }
    }
  }

  /** It is durable, and the next one may build on it. */
  public void saved() {
    indexes.values().forEach(IndexStore.Image::saved);
  }

  @Override
  public void close() {
    indexes.values().forEach(IndexStore.Image::close);
  }
}
