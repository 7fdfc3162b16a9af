package io.windrow.runtime.statement;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Interrupts the thread that sets it, unless it is ended first. Closing it clears that interrupt.
 */
public final class Alarm implements AutoCloseable {
  private static final ScheduledThreadPoolExecutor TIMER =
      new ScheduledThreadPoolExecutor(
          1, new ThreadFactoryBuilder().setDaemon(true).setNameFormat("windrow-deadlines").build());

  static {
    TIMER.setRemoveOnCancelPolicy(true);
  }

  private final Thread thread = Thread.currentThread();
  private final Future<?> due;
  private boolean rang;
  private boolean ended;

  public Alarm(Duration after) {
    due = TIMER.schedule(this::ring, TimeUnit.NANOSECONDS.convert(after), TimeUnit.NANOSECONDS);
  }

  private synchronized void ring() {
    if (!ended) {
      rang = true;
      thread.interrupt();
    }
  }

  /** Whether the time ran out first. */
  public synchronized boolean end() {
    ended = true;
    return rang;
  }

  @Override
  public void close() {
    due.cancel(false);
    if (end()) {
      Thread.interrupted();
    }
  }
}
