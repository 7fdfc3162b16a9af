package io.windrow.formats.s3;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.windrow.formats.task.Workers;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * Makes calls on threads of their own. A thread that waits on a socket ignores interrupts, so the
 * caller waits for that thread instead, and can be cancelled at once.
 */
final class Calls {
  private static final Logger LOG = LoggerFactory.getLogger(Calls.class);
  private static final Duration CLEAN_UP_WAIT = Duration.ofSeconds(5);
  private static final ThreadFactory THREADS =
      new ThreadFactoryBuilder().setDaemon(true).setNameFormat("windrow-s3-%d").build();

  /** Each open file has at most a few calls under way, which bounds the threads. */
  private static final ExecutorService POOL = Executors.newCachedThreadPool(THREADS);

  interface Call<T> {
    T make(S3Client client) throws IOException, InterruptedException;
  }

  private final S3Client client;
  private final Failures failures;
  private final ExecutorService cleaner =
      new ThreadPoolExecutor(0, 1, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), THREADS);
  private volatile Future<?> overdueCleanUp = CompletableFuture.completedFuture(true);

  Calls(S3Client client, Failures failures) {
    this.client = client;
    this.failures = failures;
  }

  <T> T make(String verb, Address address, Call<T> call) {
    return await(start(verb, address, call));
  }

  <T> Future<T> start(String verb, Address address, Call<T> call) {
    if (Thread.currentThread().isInterrupted()) {
      throw Workers.cancelled();
    }
    return POOL.submit(
        () -> {
          try {
            return call.make(client);
          } catch (IOException | RuntimeException e) {
            throw failures.explain(verb, address, e);
          }
        });
  }

  static <T> T await(Future<T> call) {
    try {
      return call.get();
    } catch (InterruptedException e) {
      call.cancel(true);
      Thread.currentThread().interrupt();
      throw Workers.cancelled();
    } catch (ExecutionException e) {
      Throwables.throwIfUnchecked(requireNonNull(e.getCause()));
      throw new IllegalStateException(e);
    }
  }

  /**
   * Makes a call also for a thread that was cancelled, and only logs a failure. Behind one that is
   * overdue, the caller does not wait, or a dead server would hold it up once for every file.
   */
  void cleanUp(String verb, Address address, Call<?> call) {
    Future<?> done =
        cleaner.submit(
            () -> {
              try {
                call.make(client);
              } catch (IOException | InterruptedException | RuntimeException e) {
                LOG.warn("{}", failures.explain(verb, address, e).getMessage());
              }
            });
    try {
      if (overdueCleanUp.isDone()) {
        Uninterruptibles.getUninterruptibly(done, CLEAN_UP_WAIT);
      }
    } catch (TimeoutException e) {
      overdueCleanUp = done;
    } catch (ExecutionException e) {
      throw new IllegalStateException(e);
    }
  }
}
