package io.windrow.storage.snapshot;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Bytes;
import java.util.Iterator;

/** Reads what a {@link SnapshotWriter} wrote, a chunk at a time. */
public final class SnapshotReader {
  private final String name;
  private final Iterator<byte[]> chunks;
  private byte[] chunk = {};
  private int at;

  public SnapshotReader(String name, Iterator<byte[]> chunks) {
    this.name = name;
    this.chunks = chunks;
  }

  public long getLong() {
    return Bytes.getLong(get(Long.BYTES), 0);
  }

  public byte[] getSized() {
    return get(Math.toIntExact(getLong()));
  }

  private byte[] get(int length) {
    byte[] bytes = new byte[length];
    for (int done = 0; done < length; ) {
      if (at == chunk.length) {
        if (!chunks.hasNext()) {
          throw new WindrowException(ErrorCode.STORAGE, name + " ends early");
        }
        chunk = Checksums.open(name, chunks.next());
        at = 0;
      }
      int part = Math.min(length - done, chunk.length - at);
      System.arraycopy(chunk, at, bytes, done, part);
      at += part;
      done += part;
    }
    return bytes;
  }
}
