package io.windrow.sharding.remote;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Parcel;
import io.windrow.window.protocol.Read;
import io.windrow.window.protocol.Reply;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class LinkTest {
  private final List<byte[]> frames = new ArrayList<>();
  private final List<Runnable> tasks = new ArrayList<>();
  private final List<String> told = new ArrayList<>();
  private final Link link = new Link(new byte[0], frames::add, tasks::add);

  private void send(int shard) {
    link.send(
        shard,
        out ->
            Wire.put(
                new Read.Evaluate(
                    1, 2, new byte[] {3}, -4, List.of(new Read.Call(5, new byte[] {6})), null),
                out),
        new RemoteCalls.Caller() {
          @Override
          public void replied(Reply reply) {}

          @Override
          public void overdue() {
            told.add("overdue " + shard);
          }

          @Override
          public void expired() {
            told.add("expired " + shard);
          }
        },
        System.nanoTime());
  }

  private static List<Integer> shardsIn(byte[] frame) {
    List<Integer> shards = new ArrayList<>();
    for (ByteSource in = new ByteSource(frame); in.hasMore(); ) {
      in.getLong();
      shards.add(in.getVarInt());
      assertThat(Wire.getRead(in, null))
          .usingRecursiveComparison()
          .isEqualTo(
              new Read.Evaluate(
                  1, 2, new byte[] {3}, -4, List.of(new Read.Call(5, new byte[] {6})), null));
    }
    return shards;
  }

  @Test
  void readsThatComeWhileAFrameIsInFlightTravelTogether() {
    send(1);
    Iterables.getOnlyElement(tasks).run();
    send(2);
    send(3);
    assertThat(frames).hasSize(1);
    link.flush();
    assertThat(frames).extracting(LinkTest::shardsIn).containsExactly(List.of(1), List.of(2, 3));
  }

  @Test
  void aFrameThatGoesUnansweredMakesItsCallersLookElsewhereOnce() {
    send(1);
    tasks.get(0).run();
    long now = System.nanoTime();
    long timeout = 10 * Link.SILENCE_NANOS;
    assertThat(link.review(now, true, timeout)).isEmpty();
    for (int step : List.of(1, 2, 11)) {
      link.review(now + step * Link.SILENCE_NANOS, true, timeout).forEach(Runnable::run);
      assertThat(link.answers(now + step * Link.SILENCE_NANOS, true)).isEqualTo(step > 1);
    }
    assertThat(told).containsExactly("overdue 1", "expired 1");
  }

  @Test
  void repliesThatAreComparedComeBackEqual() {
    for (Reply reply : List.of(Reply.OUTDATED, Reply.NOT_HERE, Reply.NO_LEASE, Reply.DONE)) {
      ByteSink out = new ByteSink(0);
      Wire.put(reply, out);
      assertThat(Wire.getReply(new ByteSource(out.toArray()), null)).isEqualTo(reply);
    }
  }

  @Test
  void aWriteComesBackEqual() {
    for (UUID key : Arrays.asList(null, new UUID(-1, 2))) {
      BinlogMessage.Write write =
          new BinlogMessage.Write(
              3,
              List.of(4L, 500L),
              key,
              -6,
              7,
              List.of(new Parcel(1_023, new byte[] {8}), new Parcel(0, new byte[0])),
              null);
      ByteSink out = new ByteSink(0);
      Wire.put(write, out);
      assertThat(Wire.getWrite(new ByteSource(out.toArray()), null))
          .usingRecursiveComparison()
          .isEqualTo(write);
    }
  }
}
