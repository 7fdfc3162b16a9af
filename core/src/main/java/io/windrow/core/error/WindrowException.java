package io.windrow.core.error;

import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** A failure whose message is meant for the caller. */
public final class WindrowException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final ErrorCode code;
  private final transient @Nullable Position position;

  public WindrowException(ErrorCode code, String message) {
    this(code, null, message, null);
  }

  public WindrowException(ErrorCode code, String message, Throwable cause) {
    this(code, null, message, cause);
  }

  public WindrowException(ErrorCode code, Position position, String message) {
    this(code, position, message, null);
  }

  private WindrowException(
      ErrorCode code,
      @Nullable Position position,
      @Nullable String message,
      @Nullable Throwable cause) {
    super(position == null ? message : position + ": " + message, cause);
    this.code = code;
    this.position = position;
  }

  /** The failure inside the wrappers of futures; an unforeseen one becomes {@code INTERNAL}. */
  public static WindrowException from(Throwable failure) {
    Throwable cause = failure;
    while ((cause instanceof CompletionException || cause instanceof ExecutionException)
        && cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause instanceof WindrowException known
        ? known
        : new WindrowException(ErrorCode.INTERNAL, "internal error: " + cause, cause);
  }

  public ErrorCode code() {
    return code;
  }

  public @Nullable Position position() {
    return position;
  }

  /** This failure, placed at {@code where} unless it has a place already. */
  public WindrowException at(Position where) {
    return position != null ? this : new WindrowException(code, where, getMessage(), getCause());
  }

  /** This failure, followed by the warnings that may explain it. */
  public WindrowException withHints(List<String> warnings) {
    return warnings.isEmpty() || code != ErrorCode.INVALID_STATEMENT
        ? this
        : new WindrowException(
            code, getMessage() + "\n" + String.join("\n", Warnings.notes(warnings)), this);
  }
}
