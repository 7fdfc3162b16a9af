package io.windrow.storage.snapshot;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import java.util.ArrayList;
import java.util.List;

/**
 * The name of some stored bytes, which never change.
 *
 * @param offset that of the snapshot that wrote them
 * @param number their place among those that it wrote
 * @param checksum their CRC-32C
 */
public record Chunk(long offset, int number, int checksum) {
  public static void write(List<Chunk> chunks, ByteSink out) {
    out.putVarLong(chunks.size());
    for (Chunk chunk : chunks) {
      out.putVarLong(chunk.offset);
      out.putVarLong(chunk.number);
      out.putLong(chunk.checksum);
    }
  }

  public static List<Chunk> read(ByteSource in) {
    List<Chunk> chunks = new ArrayList<>();
    for (int left = in.getVarInt(); left > 0; left--) {
      chunks.add(new Chunk(in.getVarLong(), in.getVarInt(), (int) in.getLong()));
    }
    return chunks;
  }
}
