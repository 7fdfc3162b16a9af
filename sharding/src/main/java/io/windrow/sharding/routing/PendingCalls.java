package io.windrow.sharding.routing;

import io.windrow.cluster.lease.Quorum;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.window.protocol.Reply;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Sees a cluster's calls through moves and faults. A message can be lost when its shard moves, so a
 * call is sent again once the shard runs anew; every message is safe to repeat. While the cluster
 * is in trouble, a call that has waited a second fails rather than waiting out its timeout.
 */
final class PendingCalls {
  private static final long PATIENCE_NANOS = Duration.ofSeconds(1).toNanos();

  /** Most calls were only held back during the move, and are answered within this time. */
  private static final long GRACE_NANOS = Duration.ofMillis(300).toNanos();

  private final class Pending {
    final CompletableFuture<Reply> result = new CompletableFuture<>();
    final long startedAt = System.nanoTime();
    final int shard;
    final Supplier<CompletableFuture<Reply>> send;
    final boolean patient;
    long binlog;
    long movedAt;
    boolean due;

    Pending(int shard, Supplier<CompletableFuture<Reply>> send, boolean patient) {
      this.shard = shard;
      this.send = send;
      this.patient = patient;
      binlog = quorum.binlog(shard);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the outcome completes the result
    void send() {
      send.get()
          .whenComplete(
              (reply, failure) -> {
                pending.remove(this);
                boolean unused =
                    failure == null
                        ? result.complete(reply)
                        : result.completeExceptionally(failure);
              });
    }
  }

  private final Quorum quorum;
  private final Set<Pending> pending = ConcurrentHashMap.newKeySet();

  PendingCalls(Quorum quorum) {
    this.quorum = quorum;
  }

  /** A {@code patient} call waits through trouble too. */
  CompletableFuture<Reply> call(
      int shard, Supplier<CompletableFuture<Reply>> send, boolean patient) {
    Pending call = new Pending(shard, send, patient);
    pending.add(call);
    call.send();
    return call.result;
  }

  /** For one thread, several times a second. */
  void review() {
    long now = System.nanoTime();
    for (Pending call : List.copyOf(pending)) {
      long binlog = quorum.binlog(call.shard);
      if (!call.patient && now - call.startedAt > PATIENCE_NANOS && quorum.stallsShards()) {
        pending.remove(call);
        call.result.completeExceptionally(
            new WindrowException(
                ErrorCode.UNAVAILABLE,
                "a node or the journal does not answer, so shard "
                    + call.shard
                    + " is unavailable; a write may or may not have happened"));
      } else if (binlog != 0 && binlog != call.binlog) {
        call.binlog = binlog;
        call.movedAt = now;
        call.due = true;
      } else if (call.due && now - call.movedAt > GRACE_NANOS) {
        call.due = false;
        call.send();
      }
    }
  }
}
