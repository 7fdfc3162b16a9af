package io.windrow.http;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.statement.Alarm;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * Cancels a statement at its caller's {@code timeout}. One that ends all the same keeps its result,
 * since it has had its effect.
 */
final class Timeout {
  private Timeout() {}

  /** Runs the statement on this thread. Zero or less is no limit. */
  static <T> T within(long millis, Supplier<T> statement) {
    if (millis <= 0) {
      return statement.get();
    }
    Alarm alarm = new Alarm(Duration.ofMillis(millis));
    try (alarm) {
      return statement.get();
    } catch (RuntimeException e) {
      if (alarm.end() && WindrowException.from(e).code() == ErrorCode.CANCELLED) {
        throw new WindrowException(
            ErrorCode.LIMIT_EXCEEDED,
            "the call was cancelled at its \"timeout\" of "
                + millis
                + " ms; if it writes, some of that may have happened",
            e);
      }
      throw e;
    }
  }
}
