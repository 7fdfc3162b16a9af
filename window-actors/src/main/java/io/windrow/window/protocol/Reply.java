package io.windrow.window.protocol;

import static java.util.Objects.requireNonNull;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answer to any message.
 *
 * @param error null on success
 * @param untouched whether the failed call changed nothing, so that its sender may simply try again
 */
public record Reply(
    List<byte[]> values, @Nullable ErrorCode error, String message, boolean untouched)
    implements Cbor {
  public static final Reply DONE = of(List.of());

  public static Reply of(List<byte[]> values) {
    return new Reply(values, null, "", false);
  }

  public static Reply failure(Throwable cause) {
    WindrowException failure = WindrowException.from(cause);
    return new Reply(List.of(), failure.code(), requireNonNull(failure.getMessage()), false);
  }

  public static Reply later(String reason) {
    return new Reply(List.of(), ErrorCode.UNAVAILABLE, reason, true);
  }

  /** The values, or the failure as an exception. */
  public List<byte[]> orThrow() {
    if (error != null) {
      throw new WindrowException(error, message);
    }
    return values;
  }
}
