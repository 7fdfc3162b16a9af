package io.windrow.execution.known;

import io.windrow.execution.order.Rows;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntComparator;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;

/**
 * Which rows of a stretch of history each of some askers sees. The stretch starts in one state, and
 * a list of flips, in the order of their moments, shows and hides its rows. An asker sees the state
 * after so many flips. Places count from the start of the stretch.
 */
final class Sweep {
  final Rows history;
  final int start;
  final int size;

  /** The askers in the order of their moments. */
  final int[] byMoment;

  /** For each asker, how many flips have happened. */
  final int[] steps;

  private final BitSet atFirst;
  private final int[] flips;

  Sweep(Rows history, int start, Askers askers) {
    this.history = history;
    this.start = start;
    size = askers.ends.getInt(askers.size() - 1) - start;
    atFirst = new BitSet(size);
    IntArrayList places = new IntArrayList();
    LongArrayList times = new LongArrayList();
    LongArrayList numbers = new LongArrayList();
    int latest = askers.latest();
    // A row that all who can reach it know needs no flip. So only late rows have one.
    int earliest = askers.size() - 1;
    for (int place = size - 1, next = earliest; place >= 0; place--) {
      for (; next >= 0 && askers.ends.getInt(next) > start + place; next--) {
        earliest = askers.compare(next, earliest) < 0 ? next : earliest;
      }
      byte[] data = history.data(start + place);
      int at = history.offset(start + place);
      if (askers.hasEnded(data, at, earliest)) {
        continue;
      }
      if (askers.hasBegun(data, at, earliest)) {
        atFirst.set(place);
      } else {
        places.add(place);
        times.add(Known.since(data, at));
        numbers.add(Known.number(data, at));
      }
      if (askers.hasEnded(data, at, latest)) {
        places.add(place);
        times.add(Known.until(data, at));
        numbers.add(Known.untilNumber(data, at));
      }
    }
    int[] order =
        sorted(
            places.size(),
            (a, b) ->
                Known.compare(
                    times.getLong(a), numbers.getLong(a), times.getLong(b), numbers.getLong(b)));
    flips = new int[order.length];
    Arrays.setAll(flips, step -> places.getInt(order[step]));
    byMoment = sorted(askers.size(), askers::compare);
    steps = new int[askers.size()];
    int step = 0;
    for (int asker : byMoment) {
      while (step < order.length
          && Known.compare(
                  times.getLong(order[step]),
                  numbers.getLong(order[step]),
                  askers.times.getLong(asker),
                  askers.numbers.getLong(asker))
              <= 0) {
        step++;
      }
      steps[asker] = step;
    }
  }

  /** The numbers below {@code count}, in a stable order. */
  static int[] sorted(int count, IntComparator order) {
    int[] numbers = new int[count];
    Arrays.setAll(numbers, number -> number);
    IntArrays.mergeSort(numbers, order);
    return numbers;
  }

  int flipCount() {
    return flips.length;
  }

  /** The state before all flips. */
  Sight sight() {
    return new Sight();
  }

  /** The rows that are seen after some number of flips. */
  final class Sight {
    final BitSet seen = (BitSet) atFirst.clone();
    private int step;

    /**
     * Goes forth or back to what an asker sees. {@code flipped} is told each place after it has
     * changed.
     */
    void moveTo(int asker, IntConsumer flipped) {
      while (step != steps[asker]) {
        int place = step < steps[asker] ? flips[step++] : flips[--step];
        seen.flip(place);
        flipped.accept(place);
      }
    }
  }
}
