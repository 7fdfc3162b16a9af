package io.windrow.offline.task;

import static java.util.Objects.requireNonNull;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Threads that run tasks side by side. A task may itself hand out tasks. */
public final class Workers {
  /** Runs each task on the calling thread, for work too small to share. */
  public static final Workers INLINE = new Workers(null);

  private static final Workers ALL_CORES = of(Runtime.getRuntime().availableProcessors());

  private final @Nullable ForkJoinPool pool;

  private Workers(@Nullable ForkJoinPool pool) {
    this.pool = pool;
  }

  public static Workers allCores() {
    return ALL_CORES;
  }

  /** A pool of its own. Its threads are daemons, and end when they are idle. */
  public static Workers of(int threads) {
    return new Workers(new ForkJoinPool(threads));
  }

  public int threads() {
    return pool == null ? 1 : pool.getParallelism();
  }

  /** Runs {@code task} for 0 to {@code count - 1}, and returns when all are done. */
  public void forEach(int count, IntConsumer task) {
    AtomicInteger next = new AtomicInteger();
    Stream<Supplier<Integer>> tasks =
        Stream.<Supplier<Integer>>generate(
                () ->
                    () -> {
                      int index = next.getAndIncrement();
                      task.accept(index);
                      return index;
                    })
            .limit(count);
    run(tasks.iterator(), count == 1 ? 1 : 64 * threads(), index -> {});
  }

  /**
   * Runs tasks side by side and gives their results to {@code results} in order, on the calling
   * thread. Only a few results wait at a time. After a failure, no task is left running.
   */
  public <T> void inOrder(Iterator<? extends Supplier<T>> tasks, Consumer<? super T> results) {
    run(tasks, 2 * threads(), results);
  }

  private <T> void run(
      Iterator<? extends Supplier<T>> tasks, int ahead, Consumer<? super T> results) {
    if (pool == null || ahead == 1) {
      while (tasks.hasNext()) {
        checkCancelled();
        results.accept(tasks.next().get());
      }
      return;
    }
    Deque<ForkJoinTask<Outcome<T>>> running = new ArrayDeque<>();
    AtomicBoolean abandoned = new AtomicBoolean();
    try {
      while (tasks.hasNext() || !running.isEmpty()) {
        checkCancelled();
        while (running.size() < ahead && tasks.hasNext()) {
          Supplier<T> task = tasks.next();
          running.add(
              pool.submit(() -> abandoned.get() ? new Outcome<T>(null, null) : Outcome.of(task)));
        }
        results.accept(running.remove().join().get());
      }
    } finally {
      abandoned.set(true);
      running.forEach(ForkJoinTask::quietlyJoin);
    }
  }

  /** Throws if the job on this thread was cancelled. */
  public static void checkCancelled() {
    if (Thread.currentThread().isInterrupted()) {
      throw new WindrowException(ErrorCode.CANCELLED, "the statement was cancelled");
    }
  }

  /**
   * Carries a failure across threads as it is; the pool would rethrow a copy without its message.
   */
  private record Outcome<T>(@Nullable T value, @Nullable RuntimeException failure) {
    static <T> Outcome<T> of(Supplier<T> task) {
      try {
        return new Outcome<>(task.get(), null);
      } catch (RuntimeException e) {
        return new Outcome<>(null, e);
      }
    }

    T get() {
      if (failure != null) {
        throw failure;
      }
      return requireNonNull(value);
    }
  }
}
