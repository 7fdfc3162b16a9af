package io.windrow.sharding.remote;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Parcel;
import io.windrow.window.protocol.Read;
import io.windrow.window.protocol.Reply;
import io.windrow.window.transfer.Depot;
import io.windrow.window.transfer.Ticket;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.apache.pekko.actor.typed.ActorRef;

/**
 * Calls and their replies as bytes. Only nodes of one protocol share a cluster, so this has no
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
          new Read.Evaluate(
              databaseId,
              epoch,
              in.getSized(),
              in.getLong(),
              getList(in, () -> new Read.Call(in.getVarInt(), in.getSized())),
              nobody);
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

  private static <T> List<T> getList(ByteSource in, Supplier<T> element) {
    List<T> list = new ArrayList<>();
    for (int left = in.getVarInt(); left > 0; left--) {
      list.add(element.get());
    }
    return list;
  }

  static void put(BinlogMessage.Write write, ByteSink out) {
    out.putLong(write.tableId());
    out.putVarLong(write.indexIds().size());
    write.indexIds().forEach(out::putVarLong);
    UUID key = write.idempotencyKey();
    out.putByte(key == null ? 0 : 1);
    if (key != null) {
      out.putLong(key.getMostSignificantBits());
      out.putLong(key.getLeastSignificantBits());
    }
    out.putLong(write.attempt());
    out.putLong(write.catalogVersion());
    out.putVarLong(write.parcels().size());
    for (Parcel parcel : write.parcels()) {
      out.putVarLong(parcel.shard());
      out.putSized(parcel.entries());
    }
  }

  static BinlogMessage.Write getWrite(ByteSource in, ActorRef<Reply> nobody) {
    return new BinlogMessage.Write(
        in.getLong(),
        getList(in, in::getVarLong),
        in.getByte() == 0 ? null : new UUID(in.getLong(), in.getLong()),
        in.getLong(),
        in.getLong(),
        getList(in, () -> new Parcel(in.getVarInt(), in.getSized())),
        nobody);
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
    return Reply.of(getList(in, in::getSized));
  }
}
