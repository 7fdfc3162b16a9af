package io.windrow.sharding.remote;

import io.windrow.core.row.ByteSink;
import io.windrow.window.protocol.Reply;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * The replies to one node that were not ready with their frame. Those that are ready by the time a
 * thread sends travel together. Thread-safe.
 */
final class LateReplies {
  private final byte[] header;
  private final Consumer<byte[]> frames;
  private final Executor threads;
  private final ByteSink next = new ByteSink(256);

  LateReplies(byte[] header, Consumer<byte[]> frames, Executor threads) {
    this.header = header;
    this.frames = frames;
    this.threads = threads;
  }

  synchronized void add(long id, Reply reply) {
    if (next.size() + reply.bytes() >= RemoteCalls.MOST_FRAME_BYTES) {
      flush();
    }
    if (next.size() == 0) {
      next.put(header);
      threads.execute(this::flush);
    }
    next.putLong(id);
    Wire.put(reply, next);
  }

  private synchronized void flush() {
    if (next.size() > 0) {
      frames.accept(next.toArray());
      next.clear();
    }
  }
}
