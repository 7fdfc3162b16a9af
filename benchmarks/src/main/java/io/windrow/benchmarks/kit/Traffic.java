package io.windrow.benchmarks.kit;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.io.Closer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** Calls from several threads, each with a connection of its own. */
public final class Traffic {
  /** Opens a connection, and gives the call to make on it. */
  @FunctionalInterface
  public interface Client {
    Timing.Call open(Closer closer) throws Exception;
  }

  public record Outcome(double perSecond, Histogram nanos) {
    public double micros(double percentile) {
      return Timing.micros(nanos, percentile);
    }
  }

  private Traffic() {}

  /** Each thread calls again as soon as it has its answer. */
  public static Outcome saturate(Client client, int threads, double seconds) throws Exception {
    return run(client, threads, seconds, 0);
  }

  /** Calls are due at fixed times, and one that starts late counts from when it was due. */
  public static Outcome atRate(Client client, int threads, double seconds, double perSecond)
      throws Exception {
    return run(client, threads, seconds, (long) (1e9 * threads / perSecond));
  }

  /**
   * Measures while another client calls on one connection, at a fixed rate or with 0 as fast as it
   * can.
   */
  public static Outcome beside(
      Client other, double perSecond, double seconds, Callable<Outcome> measured) throws Exception {
    FutureTask<Outcome> background =
        new FutureTask<>(
            () -> run(other, 1, seconds, perSecond == 0 ? 0 : (long) (1e9 / perSecond)));
    new Thread(background).start();
    Outcome outcome = measured.call();
    checkState(background.get().perSecond() > 0);
    return outcome;
  }

  private static Outcome run(Client client, int threads, double seconds, long interval)
      throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try (Closer closer = Closer.create()) {
      List<Timing.Call> calls = new ArrayList<>();
      while (calls.size() < threads) {
        calls.add(client.open(closer));
      }
      long start = System.nanoTime();
      long end = start + (long) (seconds * 1e9);
      Histogram all = new Histogram(3);
      for (Future<Histogram> one :
          IntStream.range(0, threads)
              .mapToObj(
                  i ->
                      pool.submit(
                          () -> loop(calls.get(i), start + interval * i / threads, interval, end)))
              .toList()) {
        all.add(one.get());
      }
      return new Outcome(
          (double) all.getTotalCount() * 1e9 / (double) (System.nanoTime() - start), all);
    } finally {
      pool.shutdownNow();
    }
  }

  private static Histogram loop(Timing.Call call, long first, long interval, long end)
      throws Exception {
    Histogram nanos = new Histogram(3);
    for (long due = first;
        due - end < 0;
        due = interval == 0 ? System.nanoTime() : due + interval) {
      while (due - System.nanoTime() > 0) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      call.run();
      nanos.recordValue(System.nanoTime() - due);
    }
    return nanos;
  }
}
