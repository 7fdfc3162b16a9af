package io.windrow.sharding.remote;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.window.protocol.Read;
import io.windrow.window.protocol.Reply;
import io.windrow.window.transfer.Depot;
import io.windrow.window.transfer.Ticket;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.apache.pekko.actor.typed.ActorRef;

/**
 * Reads and their replies as bytes. Only nodes of one protocol share a cluster, so this has no
 * version.
 */
final class Wire {
  private static final int EVALUATE = 0;
  private static final int FETCH = 1;
  private static final int SCAN = 2;

  private static final int VALUES = 0;
  private static final int FAILURE = 1;
  private static final int PARKED = 2;

  private Wire() {}

  static void put(Read read, ByteSink out) {
    out.putLong(read.databaseId());
    out.putLong(read.epoch());
    if (read instanceof Read.Evaluate evaluate) {
      out.putByte(EVALUATE);
      out.putSized(evaluate.key());
      out.putLong(evaluate.deploymentId());
      out.putVarLong(evaluate.calls().size());
      for (Read.Call call : evaluate.calls()) {
        out.putVarLong(call.fragment());
        out.putSized(call.input());
      }
    } else if (read instanceof Read.Fetch fetch) {
      out.putByte(FETCH);
      out.putSized(fetch.key());
      LongStream.of(
              fetch.indexId(), fetch.time(), fetch.arrival(), fetch.oldestTime(), fetch.limit())
          .forEach(out::putLong);
    } else {
      Read.Scan scan = (Read.Scan) read;
      out.putByte(SCAN);
      out.putLong(scan.indexId());
      out.putSized(scan.bookmark());
    }
  }

  static Read getRead(ByteSource in, ActorRef<Reply> nobody) {
    long databaseId = in.getLong();
    long epoch = in.getLong();
    return switch (in.getByte()) {
      case EVALUATE ->
          new Read.Evaluate(databaseId, epoch, in.getSized(), in.getLong(), getCalls(in), nobody);
      case FETCH ->
          new Read.Fetch(
              databaseId,
              epoch,
              in.getSized(),
              in.getLong(),
              in.getLong(),
              in.getLong(),
              in.getLong(),
              in.getLong(),
              nobody);
      default -> new Read.Scan(databaseId, epoch, in.getLong(), in.getSized(), nobody);
    };
  }

  private static List<Read.Call> getCalls(ByteSource in) {
    List<Read.Call> calls = new ArrayList<>();
    for (int left = in.getVarInt(); left > 0; left--) {
      calls.add(new Read.Call(in.getVarInt(), in.getSized()));
    }
    return calls;
  }

  static void put(Reply reply, ByteSink out) {
    if (reply.ticket() != null) {
      out.putByte(PARKED);
      out.putLong(reply.ticket().id());
    } else if (reply.error() != null) {
      out.putByte(FAILURE);
      out.putText(reply.error().name());
      out.putText(reply.message());
      out.putByte(reply.untouched() ? 1 : 0);
    } else {
      out.putByte(VALUES);
      out.putVarLong(reply.values().size());
      reply.values().forEach(out::putSized);
    }
  }

  /** {@code depot} is that of the node that has replied. */
  static Reply getReply(ByteSource in, Supplier<ActorRef<Depot.Pull>> depot) {
    int kind = in.getByte();
    if (kind == PARKED) {
      return Reply.behind(new Ticket(depot.get(), in.getLong()));
    }
    if (kind == FAILURE) {
      return new Reply(
          List.of(), ErrorCode.valueOf(in.getText()), in.getText(), in.getByte() != 0, null);
    }
    List<byte[]> values = new ArrayList<>();
    for (int left = in.getVarInt(); left > 0; left--) {
      values.add(in.getSized());
    }
    return Reply.of(values);
  }
}
