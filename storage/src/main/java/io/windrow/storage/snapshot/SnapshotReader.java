package io.windrow.storage.snapshot;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Bytes;
import java.util.Queue;

/** Reads what a {@link SnapshotWriter} wrote, and lets go of each chunk once it is read. */
public final class SnapshotReader {
  private final String name;
  private final Queue<byte[]> chunks;
  private byte[] chunk = {};
  private int at;

  public SnapshotReader(String name, Queue<byte[]> chunks) {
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
        if (chunks.isEmpty()) {
          throw new WindrowException(ErrorCode.STORAGE, name + " ends early");
        }
        chunk = Checksums.open(name, chunks.remove());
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
