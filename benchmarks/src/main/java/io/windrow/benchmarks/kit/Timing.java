package io.windrow.benchmarks.kit;

import com.google.common.math.Quantiles;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/** Times calls. Contenders take turns, so that a slow minute of the machine hits them alike. */
public final class Timing {
  private static final int ROUNDS = 5;
  private static final Duration TURN = Duration.ofSeconds(1);
  private static final int WARM_UP_ROUNDS = 5;

  @FunctionalInterface
  public interface Call {
    void run() throws Exception;
  }

  private Timing() {}

  /** The nanoseconds of each contender's calls, one after another, after a warm-up. */
  public static List<Histogram> latencies(Call... contenders) throws Exception {
    List<Histogram> histograms =
        Stream.generate(() -> new Histogram(3)).limit(contenders.length).toList();
    for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      for (int i = 0; i < contenders.length; i++) {
        if (round == 0) {
          histograms.get(i).reset();
        }
        for (long start = System.nanoTime(), last = start; last - start < TURN.toNanos(); ) {
          contenders[i].run();
          long now = System.nanoTime();
          histograms.get(i).recordValue(now - last);
          last = now;
        }
      }
    }
    return histograms;
  }

  public static double micros(Histogram histogram, double percentile) {
    return (double) histogram.getValueAtPercentile(percentile) / 1e3;
  }

  public static double perSecond(Histogram histogram) {
    return 1e9 / histogram.getMean();
  }

  public static double seconds(Call call) throws Exception {
    long start = System.nanoTime();
    call.run();
    return (double) (System.nanoTime() - start) / 1e9;
  }

  /** Each contender's median of three runs, after one to warm up. */
  public static double[] medianSeconds(Call... contenders) throws Exception {
    double[][] runs = new double[contenders.length][4];
    for (int round = 0; round < 4; round++) {
      for (int i = 0; i < contenders.length; i++) {
        runs[i][round] = seconds(contenders[i]);
      }
    }
    return Arrays.stream(runs)
        .mapToDouble(times -> Quantiles.median().compute(Arrays.copyOfRange(times, 1, 4)))
        .toArray();
  }
}
