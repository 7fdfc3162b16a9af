package io.windrow.compiler;

import io.windrow.core.error.WindrowException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/**
 * Runs the compiler on threads whose stacks hold the deepest statement that the limits allow. The
 * stack is only address space until it is used.
 */
public final class DeepStack {
  private static final long STACK_BYTES = 256L << 20;

  private static final class DeepThread extends Thread {
    DeepThread(Runnable task) {
      super(null, task, "windrow-compiler", STACK_BYTES);
      setDaemon(true);
    }
  }

  /** Each caller waits for its task, so there are never more threads than callers. */
  private static final ExecutorService THREADS = Executors.newCachedThreadPool(DeepThread::new);

  private DeepStack() {}

  /** Use this for whatever else recurses over a syntax tree or a plan. */
  public static <T> T call(Supplier<T> work) {
    if (Thread.currentThread() instanceof DeepThread) {
      return work.get();
    }
    try {
      return CompletableFuture.supplyAsync(work, THREADS).join();
    } catch (CompletionException e) {
      throw WindrowException.from(e);
    }
  }
}
