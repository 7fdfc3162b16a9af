package io.windrow.runtime.statement;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.time.Duration;
import java.util.function.Supplier;

/** Ends a query that runs for too long. Jobs have no such limit. */
final class Deadlines {
  private Deadlines() {}

  /** Runs the query on this thread, and interrupts it at the limit. */
  static <T> T within(Duration limit, Supplier<T> query) {
    try (Alarm alarm = new Alarm(limit)) {
      try {
        T result = query.get();
        if (!alarm.end()) {
          return result;
        }
      } catch (RuntimeException | Error e) {
        if (!alarm.end()) {
          throw WindrowException.from(e);
        }
      }
    }
    throw new WindrowException(
        ErrorCode.LIMIT_EXCEEDED,
        "the query ran for longer than query-timeout, which is "
            + limit.toMillis()
            + " ms; with INTO OUTFILE it runs as a job, without a limit");
  }
}
