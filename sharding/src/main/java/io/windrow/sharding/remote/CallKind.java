package io.windrow.sharding.remote;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Read;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.ShardMessage;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import org.apache.pekko.actor.typed.ActorRef;

/**
 * A kind of call between nodes. Each has links of its own, so that no read waits behind a frame of
 * writes.
 *
 * @param timeoutSetting says how long a call waits for its reply
 * @param get is given the address for replies that the call is to have
 */
public record CallKind<C extends ShardMessage>(
    String name,
    String timeoutSetting,
    BiConsumer<C, ByteSink> put,
    BiFunction<ByteSource, ActorRef<Reply>, C> get) {
  public static final CallKind<Read> READS =
      new CallKind<>("reads", "windrow.read-timeout", Wire::put, Wire::getRead);
  public static final CallKind<BinlogMessage.Write> WRITES =
      new CallKind<>("writes", "windrow.write-timeout", Wire::put, Wire::getWrite);
}
