package io.windrow.runtime.statement;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Ends a query that runs for too long. Jobs have no such limit. */
final class Deadlines {
  private static final ScheduledThreadPoolExecutor TIMER =
      new ScheduledThreadPoolExecutor(
          1, new ThreadFactoryBuilder().setDaemon(true).setNameFormat("windrow-deadlines").build());

  static {
    TIMER.setRemoveOnCancelPolicy(true);
  }

  private Deadlines() {}

  /** Runs the query on this thread, and interrupts it at the limit. */
  static <T> T within(Duration limit, Supplier<T> query) {
    FutureTask<T> task = new FutureTask<>(query::get);
    Future<?> alarm =
        TIMER.schedule(() -> task.cancel(true), limit.toNanos(), TimeUnit.NANOSECONDS);
    task.run();
    alarm.cancel(false);
    if (task.isCancelled()) {
      Thread.interrupted();
      throw new WindrowException(
          ErrorCode.LIMIT_EXCEEDED,
          "the query ran for longer than query-timeout, which is "
              + limit.toMillis()
              + " ms; with INTO OUTFILE it runs as a job, without a limit");
    }
    try {
      return requireNonNull(Futures.getDone(task));
    } catch (ExecutionException e) {
      throw WindrowException.from(e);
    }
  }
}
