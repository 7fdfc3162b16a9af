package io.windrow.core.work;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Threads beside those of requests. They are daemons, and end when they are idle. Tasks that come
 * after {@link #close} are dropped.
 */
public final class Background implements Executor, AutoCloseable {
  private final ThreadPoolExecutor pool;

  /** {@code priority} is that of {@link Thread}. */
  public Background(String name, int threads, int priority) {
    pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            1,
            TimeUnit.MINUTES,
            new LinkedBlockingQueue<>(),
            new ThreadFactoryBuilder()
                .setDaemon(true)
                .setPriority(priority)
                .setNameFormat("windrow-" + name + "-%d")
                .build(),
            new ThreadPoolExecutor.DiscardPolicy());
    pool.allowCoreThreadTimeOut(true);
  }

  @Override
  public void execute(Runnable task) {
    pool.execute(task);
  }

  /** These threads, for tasks that are steps under the quota. */
  public Executor within(Traffic traffic) {
    return task ->
        execute(
            () -> {
              Traffic.Quota quota = traffic.quota();
              task.run();
              quota.rest();
            });
  }

  /** Drops the tasks that wait, and waits for those that run. */
  @Override
  public void close() {
    pool.shutdownNow();
    Uninterruptibles.awaitTerminationUninterruptibly(pool);
  }
}
