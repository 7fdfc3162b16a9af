package io.windrow.formats.task;

import static java.util.Objects.requireNonNull;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Threads that run tasks side by side. A task may itself hand out tasks. */
public final class Workers {
  /** Runs each task on the calling thread, for work too small to share. */
  public static final Workers INLINE = new Workers(null);

  private static final Workers ALL_CORES = of(Runtime.getRuntime().availableProcessors());

  /**
   * On a worker, the sequence whose task it runs. Once that is closed, the task is of no more use.
   */
  private static final ThreadLocal<@Nullable Sequence<?>> RUNNING_FOR = new ThreadLocal<>();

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

  /** The same with threads of the lowest priority, for a process that has requests to serve. */
  @SuppressWarnings("ThreadPriorityCheck") // only speed depends on it
  public static Workers inBackground(int threads) {
    ForkJoinPool.ForkJoinWorkerThreadFactory factory =
        pool -> {
          ForkJoinWorkerThread thread =
              ForkJoinPool.defaultForkJoinWorkerThreadFactory.newThread(pool);
          thread.setPriority(Thread.MIN_PRIORITY);
          return thread;
        };
    return new Workers(new ForkJoinPool(threads, factory, null, false));
  }

  public int threads() {
    return pool == null ? 1 : pool.getParallelism();
  }

  /** Runs {@code task} for 0 to {@code count - 1}, and returns when all are done. */
  public void forEach(int count, IntConsumer task) {
    try (Sequence<Integer> sequence = new Sequence<>(64 * threads(), index -> {})) {
      for (int i = 0; i < count; i++) {
        int index = i;
        sequence.submit(
            () -> {
              task.accept(index);
              return index;
            });
      }
      sequence.finish();
    }
  }

  /**
   * Runs tasks side by side and gives their results to {@code results} in order, on the calling
   * thread.
   */
  public <T> Sequence<T> sequence(Consumer<? super T> results) {
    return new Sequence<>(2 * threads(), results);
  }

  /**
   * Tasks whose results are taken in order. Only a few wait at a time, and none outlives {@link
   * #close}.
   */
  public final class Sequence<T> implements AutoCloseable {
    private final int ahead;
    private final Consumer<? super T> results;
    private final Deque<ForkJoinTask<Outcome<T>>> running = new ArrayDeque<>();
    private @Nullable Supplier<T> first;
    private volatile boolean closed;

    private Sequence(int ahead, Consumer<? super T> results) {
      this.ahead = ahead;
      this.results = results;
    }

    public void submit(Supplier<T> task) {
      checkCancelled();
      if (pool == null) {
        results.accept(task.get());
      } else if (running.isEmpty() && first == null) {
        first = task; // a task that stays the only one is not worth a thread
      } else {
        if (first != null) {
          start(pool, first);
          first = null;
        }
        start(pool, task);
        while (running.size() > ahead) {
          results.accept(takeOldest());
        }
      }
    }

    private void start(ForkJoinPool threads, Supplier<T> task) {
      running.add(
          threads.submit(
              () -> {
                Sequence<?> outer = RUNNING_FOR.get();
                RUNNING_FOR.set(this);
                try {
                  return closed ? new Outcome<T>(null, null) : Outcome.of(task);
                } finally {
                  RUNNING_FOR.set(outer);
                }
              }));
    }

    private T takeOldest() {
      try {
        Outcome<T> outcome = running.element().get();
        running.remove();
        return outcome.get();
      } catch (ExecutionException e) {
        throw WindrowException.from(e);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw cancelled();
      }
    }

    /** Takes the results that are left. */
    public void finish() {
      if (first != null) {
        results.accept(first.get());
        first = null;
      }
      while (!running.isEmpty()) {
        checkCancelled();
        results.accept(takeOldest());
      }
    }

    @Override
    public void close() {
      closed = true;
      running.forEach(ForkJoinTask::quietlyJoin);
    }
  }

  /** Throws if the job on this thread was cancelled. */
  public static void checkCancelled() {
    Sequence<?> sequence = RUNNING_FOR.get();
    if (Thread.currentThread().isInterrupted() || (sequence != null && sequence.closed)) {
      throw cancelled();
    }
  }

  public static WindrowException cancelled() {
    return new WindrowException(ErrorCode.CANCELLED, "the statement was cancelled");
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
