package io.windrow.execution.known;

import io.windrow.execution.order.Rows;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/**
 * Rows that want results, each with its moment, and with how many rows of a history lie within its
 * reach.
 */
final class Askers {
  final IntArrayList rows = new IntArrayList();
  final IntArrayList ends = new IntArrayList();
  final LongArrayList times = new LongArrayList();
  final LongArrayList numbers = new LongArrayList();

  /** {@code end} is no less than that of the one before. */
  void add(Rows from, int row, int end) {
    rows.add(row);
    ends.add(end);
    times.add(Known.since(from.data(row), from.offset(row)));
    numbers.add(Known.number(from.data(row), from.offset(row)));
  }

  int size() {
    return rows.size();
  }

  void clear() {
    rows.clear();
    ends.clear();
    times.clear();
    numbers.clear();
  }

  int compare(int one, int other) {
    return Known.compare(
        times.getLong(one), numbers.getLong(one), times.getLong(other), numbers.getLong(other));
  }

  /** The one with the first moment. */
  int earliest() {
    int found = 0;
    for (int asker = 1; asker < size(); asker++) {
      found = compare(asker, found) < 0 ? asker : found;
    }
    return found;
  }

  int latest() {
    int found = 0;
    for (int asker = 1; asker < size(); asker++) {
      found = compare(asker, found) > 0 ? asker : found;
    }
    return found;
  }

  boolean hasBegun(byte[] data, int at, int asker) {
    return Known.hasBegun(data, at, times.getLong(asker), numbers.getLong(asker));
  }

  boolean hasEnded(byte[] data, int at, int asker) {
    return Known.hasEnded(data, at, times.getLong(asker), numbers.getLong(asker));
  }
}
