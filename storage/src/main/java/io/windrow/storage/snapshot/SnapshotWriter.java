package io.windrow.storage.snapshot;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Bytes;
import java.util.ArrayList;
import java.util.List;

/** Writes a snapshot as one stream of bytes, cut into chunks that any snapshot store can hold. */
public final class SnapshotWriter {
  private static final int CHUNK_BYTES = 1 << 20;

  private final List<byte[]> chunks = new ArrayList<>();
  private final ByteSink chunk = new ByteSink(256);

  public void putLong(long value) {
    byte[] bytes = new byte[Long.BYTES];
    Bytes.putLong(bytes, 0, value);
    put(bytes, bytes.length);
  }

  public long size() {
    return (long) CHUNK_BYTES * chunks.size() + chunk.size();
  }

  /** The first {@code length} bytes of the array, after their number. */
  public void putSized(byte[] bytes, int length) {
    putLong(length);
    put(bytes, length);
  }

  private void put(byte[] bytes, int length) {
    for (int done = 0; done < length; ) {
      int part = Math.min(length - done, CHUNK_BYTES - chunk.size());
      chunk.put(bytes, done, part);
      done += part;
      if (chunk.size() == CHUNK_BYTES) {
        endChunk();
      }
    }
  }

  private void endChunk() {
    chunks.add(Checksums.seal(chunk));
    chunk.clear();
  }

  public List<byte[]> finish() {
    endChunk();
    return chunks;
  }
}
