package io.windrow.sharding.remote;

import io.windrow.core.row.ByteSink;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The calls that are on their way to one node. One frame is in flight, and what comes meanwhile
 * makes the next. So a lone call waits for nothing, and under load many share the cost of a
 * message. The node answers each frame at once, with the replies that are ready. Thread-safe.
 */
final class Link {
  /** A node that has left a frame unanswered, or said nothing at all, for this long is silent. */
  static final long SILENCE_NANOS = Duration.ofMillis(400).toNanos();

  /** A frame goes at once at this size. With one more call of the same, it still fits a message. */
  static final int FULL_BYTES = 100 << 10;

  private static final class Sent {
    final RemoteCalls.Caller caller;
    final long at;
    boolean overdue;

    Sent(RemoteCalls.Caller caller, long at) {
      this.caller = caller;
      this.at = at;
    }
  }

  private final byte[] header;
  private final Consumer<byte[]> frames;
  private final Executor threads;
  private final Map<Long, Sent> open = new HashMap<>();
  private final ByteSink next = new ByteSink(1 << 10);

  /** A reply to an earlier run of this node must match no call of this one. */
  private long lastId = ThreadLocalRandom.current().nextLong();

  private boolean busy;
  private long busySince;
  private volatile long heardAt = System.nanoTime() - SILENCE_NANOS;
  private volatile long missedAt = heardAt;

  Link(byte[] header, Consumer<byte[]> frames, Executor threads) {
    this.header = header;
    this.frames = frames;
    this.threads = threads;
  }

  synchronized void send(int shard, Consumer<ByteSink> call, RemoteCalls.Caller caller, long now) {
    if (next.size() == 0) {
      next.put(header);
    }
    open.put(++lastId, new Sent(caller, now));
    next.putLong(lastId);
    next.putVarLong(shard);
    call.accept(next);
    if (next.size() >= FULL_BYTES) {
      flush();
    } else if (!busy) {
      // The other calls of the same request, and of those that are ready to run, get in first.
      busy = true;
      busySince = now;
      threads.execute(this::flush);
    }
  }

  /** Sends what waits. It is also the end of the frame in flight. */
  synchronized void flush() {
    busy = next.size() > 0;
    if (busy) {
      busySince = System.nanoTime();
      frames.accept(next.toArray());
      next.clear();
    }
  }

  void heard(long now) {
    heardAt = now;
  }

  /** Null if the call has been given up. */
  synchronized RemoteCalls.@Nullable Caller take(long id) {
    Sent sent = open.remove(id);
    return sent == null ? null : sent.caller;
  }

  /** {@code hasSpoken} says whether the node was heard in some other way. */
  boolean answers(long now, boolean hasSpoken) {
    return (hasSpoken || now - heardAt < SILENCE_NANOS) && now - missedAt >= SILENCE_NANOS;
  }

  /**
   * Gives what has to be told to the callers that have waited too long. That is done outside the
   * lock.
   */
  synchronized List<Runnable> review(long now, boolean hasSpoken, long timeoutNanos) {
    if (busy && now - busySince >= SILENCE_NANOS) {
      missedAt = now;
      flush();
    }
    boolean silent = !answers(now, hasSpoken);
    List<Runnable> notices = new ArrayList<>();
    open.values()
        .removeIf(
            sent -> {
              if (silent && !sent.overdue) {
                sent.overdue = true;
                notices.add(sent.caller::overdue);
              }
              boolean expired = now - sent.at > timeoutNanos;
              if (expired) {
                notices.add(sent.caller::expired);
              }
              return expired;
            });
    return notices;
  }

  synchronized boolean isIdle() {
    return open.isEmpty();
  }
}
