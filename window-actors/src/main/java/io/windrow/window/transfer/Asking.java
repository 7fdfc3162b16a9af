package io.windrow.window.transfer;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.window.protocol.Reply;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.javadsl.AskPattern;

/** Asks an actor. */
public final class Asking {
  /**
   * What a node replies when it has passed a call on and heard nothing, as happens at once while it
   * stops.
   */
  public static final Reply UNANSWERED = Reply.failure(timedOut());

  private Asking() {}

  /**
   * Callbacks on the result run on the thread that replies. Pekko's own stage would start a thread
   * for each on a small machine.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // the outcome completes the result
  public static <M, R> CompletableFuture<R> ask(
      ActorSystem<?> system,
      ActorRef<M> actor,
      Function<ActorRef<R>, M> message,
      Duration timeout) {
    CompletableFuture<R> result = new CompletableFuture<>();
    AskPattern.<M, R>ask(actor, message::apply, timeout, system.scheduler())
        .whenCompleteAsync(
            (reply, failure) -> {
              if (failure == null) {
                result.complete(reply);
              } else {
                result.completeExceptionally(timedOut());
              }
            },
            Runnable::run);
    return result;
  }

  public static WindrowException timedOut() {
    return new WindrowException(
        ErrorCode.UNAVAILABLE,
        "the store did not answer in time; a write may or may not have happened");
  }
}
