package io.windrow.sharding.routing;

import io.windrow.window.protocol.Addresses;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;

/** Goes through all shards in steps, each of which says where the shard's next one begins. */
final class Steps {
  /** Starts a step at a bookmark, which is empty for a shard's first. */
  @FunctionalInterface
  interface Starter<T> {
    CompletableFuture<T> start(int shard, byte[] bookmark);
  }

  private record Step<T>(int shard, CompletableFuture<T> reply) {}

  private Steps() {}

  /**
   * It blocks. {@code bookmark} is empty after a shard's last step, and {@code goesOn} gets each
   * reply.
   */
  static <T> void through(
      int inFlight, Starter<T> starter, Function<T, byte[]> bookmark, Predicate<T> goesOn) {
    Deque<Step<T>> steps = new ArrayDeque<>();
    for (int shard = 0; shard < Addresses.SHARDS || !steps.isEmpty(); ) {
      for (; shard < Addresses.SHARDS && steps.size() < inFlight; shard++) {
        steps.add(new Step<>(shard, starter.start(shard, new byte[0])));
      }
      Step<T> oldest = steps.remove();
      T reply = Waiting.join(oldest.reply());
      byte[] next = bookmark.apply(reply);
      if (next.length > 0) {
        steps.add(new Step<>(oldest.shard(), starter.start(oldest.shard(), next)));
      }
      if (!goesOn.test(reply)) {
        return;
      }
    }
  }
}
