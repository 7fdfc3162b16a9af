package io.windrow.window.protocol;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;

/**
 * How far a source has read one partition. Only the source knows what the value means.
 *
 * @param version is 1 at first. A change counts only if it has the next, so a reader that was
 *     replaced changes nothing
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Offset(int partition, long version, byte[] value) {
  public byte[] encode() {
    ByteSink out = new ByteSink(value.length + 16);
    out.putVarLong(partition);
    out.putVarLong(version);
    out.putSized(value);
    return out.toArray();
  }

  public static Offset decode(byte[] bytes) {
    ByteSource in = new ByteSource(bytes);
    return new Offset(in.getVarInt(), in.getVarLong(), in.getSized());
  }
}
