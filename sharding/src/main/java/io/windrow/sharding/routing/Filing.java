package io.windrow.sharding.routing;

import com.google.common.primitives.Longs;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.transfer.Waiting;
import java.time.Duration;
import java.util.List;

/**
 * Fetches the history that waits in the binlogs, and tells them when it is in files. Its calls
 * block.
 */
public final class Filing {
  /** All that waited in a shard at this offset, as {@link Entries}. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  public record Collected(int shard, long offset, byte[] entries) {}

  private final Region region;
  private final Duration timeout;

  public Filing(Region region, Duration timeout) {
    this.region = region;
    this.timeout = timeout;
  }

  public Collected collect(int shard) {
    List<byte[]> reply = Waiting.join(region.askBinlog(shard, BinlogMessage.Collect::new, timeout));
    return new Collected(shard, Longs.fromByteArray(reply.get(0)), reply.get(1));
  }

  public void confirm(List<Collected> filed) {
    Waiting.join(
        Region.all(
            filed.stream()
                .map(
                    some ->
                        region.askBinlog(
                            some.shard(),
                            replyTo -> new BinlogMessage.Filed(some.offset(), replyTo),
                            timeout))
                .toList()));
  }
}
