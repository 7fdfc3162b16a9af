package io.windrow.core.aggregate.state;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Queued;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.ArrayDeque;
import java.util.Deque;

/** The greatest fall from a peak to a later trough. Negative values and NaN are passed over. */
public interface Drawdown extends Accumulator {
  Run run();

  /**
   * What a run of values tells a longer one. {@code kept} is the least share of a peak that was
   * left later; a rounded quotient is monotonic in both operands, so joining runs in any grouping
   * is exact.
   */
  record Run(double peak, double trough, double kept) {
    static final Run EMPTY = new Run(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, 1);

    static Run of(double value) {
      return value >= 0 ? new Run(value, value, 1) : EMPTY;
    }

    Run then(Run later) {
      double across = later.trough < peak ? later.trough / peak : 1;
      return new Run(
          Math.max(peak, later.peak),
          Math.min(trough, later.trough),
          Math.min(across, Math.min(kept, later.kept)));
    }

    public boolean isEmpty() {
      return peak < 0;
    }
  }

  /** For a run that only grows. */
  final class Growing implements Drawdown, Mergeable {
    private Run run = Run.EMPTY;

    public void add(double value) {
      run = run.then(Run.of(value));
    }

    @Override
    public Run run() {
      return run;
    }

    @Override
    public void reset() {
      run = Run.EMPTY;
    }

    @Override
    public void merge(Accumulator later) {
      run = run.then(((Growing) later).run);
    }

    @Override
    public long footprint() {
      return 56;
    }
  }

  /**
   * Two stacks: new values with their run, and for each old value the run from it to the newest old
   * one.
   */
  final class Sliding implements Drawdown, Queued {
    private final Deque<Run> oldSuffixes = new ArrayDeque<>();
    private final DoubleArrayList recent = new DoubleArrayList();
    private Run recentRun = Run.EMPTY;
    private Run beforeNewest = Run.EMPTY;

    public void add(double value) {
      recent.add(value);
      beforeNewest = recentRun;
      recentRun = recentRun.then(Run.of(value));
    }

    @Override
    public void removeOldest() {
      if (oldSuffixes.isEmpty()) {
        for (Run suffix = Run.EMPTY; !recent.isEmpty(); oldSuffixes.push(suffix)) {
          suffix = Run.of(recent.popDouble()).then(suffix);
        }
        recentRun = Run.EMPTY;
      }
      oldSuffixes.pop();
    }

    @Override
    public void removeNewest() {
      recent.popDouble();
      recentRun = beforeNewest;
    }

    @Override
    public Run run() {
      return oldSuffixes.isEmpty() ? recentRun : oldSuffixes.element().then(recentRun);
    }

    @Override
    public void reset() {
      oldSuffixes.clear();
      recent.clear();
      recentRun = Run.EMPTY;
    }
  }
}
