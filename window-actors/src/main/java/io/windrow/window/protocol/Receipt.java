package io.windrow.window.protocol;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import org.jspecify.annotations.Nullable;

/**
 * What is remembered of the first call with an idempotency key.
 *
 * @param fingerprint of the rows that it stored
 * @param firstIndexId the index whose shards took the rows, and would know a repeat of them
 * @param deploymentId the deployment that answered it, or 0 for a plain insert
 * @param answer its rows of features; null for an insert, and once they have made room for newer
 *     ones
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Receipt(
    long fingerprint, long firstIndexId, long deploymentId, byte @Nullable [] answer) {
  /** The encoding of a receipt without an answer ends here. */
  public static final int BARE_BYTES = 3 * Long.BYTES;

  public byte[] encode() {
    ByteSink out = new ByteSink(BARE_BYTES);
    out.putLong(fingerprint);
    out.putLong(firstIndexId);
    out.putLong(deploymentId);
    if (answer != null) {
      out.putSized(answer);
    }
    return out.toArray();
  }

  public static Receipt decode(byte[] bytes) {
    ByteSource in = new ByteSource(bytes);
    return new Receipt(
        in.getLong(), in.getLong(), in.getLong(), in.hasMore() ? in.getSized() : null);
  }
}
