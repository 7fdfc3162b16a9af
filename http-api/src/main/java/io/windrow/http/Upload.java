package io.windrow.http;

import com.google.common.base.Throwables;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.Reservation;
import io.windrow.core.row.ByteSink;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.http.javadsl.model.HttpEntity;
import org.apache.pekko.http.scaladsl.model.EntityStreamSizeException;
import org.apache.pekko.util.ByteString;
import org.jspecify.annotations.Nullable;

/** Reads a body, and charges it as it arrives. */
final class Upload {
  /** A body that stalls or trickles holds its memory no longer than this. */
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(10);

  private static final Duration LONGEST_UPLOAD = Duration.ofSeconds(60);

  /** An array that grows by doubling has up to twice the size of its bytes. */
  private static final int COPIES = 2;

  private final Reservation memory;
  private ByteSink bytes = new ByteSink(0);
  private @Nullable WindrowException refusal;

  private Upload(Reservation memory) {
    this.memory = memory;
  }

  static WindrowException tooLarge() {
    return Limits.exceeded("the size of a body in bytes", Limits.BODY_BYTES);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the outcome completes the result
  static CompletableFuture<byte[]> read(
      HttpEntity entity, Reservation memory, ActorSystem<?> system) {
    if (entity instanceof HttpEntity.Strict strict) {
      return CompletableFuture.completedFuture(strict.getData().toArray());
    }
    Upload upload = new Upload(memory);
    CompletableFuture<byte[]> body = new CompletableFuture<>();
    entity
        .withSizeLimit(Limits.BODY_BYTES)
        .getDataBytes()
        .idleTimeout(LONGEST_PAUSE)
        .completionTimeout(LONGEST_UPLOAD)
        .runForeach(upload::add, system)
        .whenCompleteAsync(
            (done, failure) -> {
              if (failure != null) {
                body.completeExceptionally(
                    Throwables.getRootCause(failure) instanceof EntityStreamSizeException
                        ? tooLarge()
                        : new WindrowException(
                            ErrorCode.SYNTAX, "the body did not arrive whole", failure));
              } else if (upload.refusal != null) {
                body.completeExceptionally(upload.refusal);
              } else {
                body.complete(upload.bytes.toArray());
              }
            },
            Runnable::run);
    return body;
  }

  /**
   * After a refusal the rest is passed over, since many clients read the answer only when they have
   * sent everything.
   */
  private void add(ByteString part) {
    if (refusal != null) {
      return;
    }
    try {
      memory.grow((long) COPIES * part.size());
      bytes.put(part.toArray());
    } catch (WindrowException e) {
      refusal = e;
      bytes = new ByteSink(0);
      memory.close();
    }
  }
}
