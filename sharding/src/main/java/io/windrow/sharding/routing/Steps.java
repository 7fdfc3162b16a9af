package io.windrow.sharding.routing;

import io.windrow.window.transfer.Waiting;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Goes through all shards in steps, each of which says where the shard's next one begins. */
final class Steps<T> {
  /** Starts a step at a bookmark, which is empty for a shard's first. */
  @FunctionalInterface
  interface Starter<T> {
    CompletableFuture<T> start(int shard, byte[] bookmark);
  }

  private record Running<T>(int shard, CompletableFuture<T> reply) {}

  private final Starter<T> starter;
  private final Function<T, byte[]> bookmark;
  private final Deque<Supplier<Running<T>>> due = new ArrayDeque<>();
  private final Deque<Running<T>> running = new ArrayDeque<>();

  /** {@code bookmark} is empty after a shard's last step. */
  Steps(int shards, Starter<T> starter, Function<T, byte[]> bookmark) {
    this.starter = starter;
    this.bookmark = bookmark;
    IntStream.range(0, shards).forEach(shard -> due.add(step(shard, new byte[0])));
  }

  private Supplier<Running<T>> step(int shard, byte[] from) {
    return () -> new Running<>(shard, starter.start(shard, from));
  }

  boolean hasNext() {
    return !due.isEmpty() || !running.isEmpty();
  }

  /** Waits for the next reply. So many further steps are left running while the caller uses it. */
  T next(int ahead) {
    start(Math.max(1, ahead));
    Running<T> oldest = running.remove();
    T reply = Waiting.join(oldest.reply());
    byte[] next = bookmark.apply(reply);
    if (next.length > 0) {
      due.addFirst(step(oldest.shard(), next));
    }
    start(ahead);
    return reply;
  }

  private void start(int most) {
    while (running.size() < most && !due.isEmpty()) {
      running.add(due.remove().get());
    }
  }
}
