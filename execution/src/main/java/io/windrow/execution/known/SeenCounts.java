package io.windrow.execution.known;

/** Counts and finds the rows that are seen as a {@link Sweep} goes on. It is a Fenwick tree. */
final class SeenCounts {
  private final Sweep.Sight sight;
  private final int[] sums;

  SeenCounts(Sweep sweep) {
    sight = sweep.sight();
    sums = new int[sweep.size + 1];
    for (int node = 1; node < sums.length; node++) {
      sums[node] += sight.seen.get(node - 1) ? 1 : 0;
      int parent = node + (node & -node);
      if (parent < sums.length) {
        sums[parent] += sums[node];
      }
    }
  }

  void moveTo(int asker) {
    sight.moveTo(asker, this::flipped);
  }

  private void flipped(int place) {
    int change = sight.seen.get(place) ? 1 : -1;
    for (int node = place + 1; node < sums.length; node += node & -node) {
      sums[node] += change;
    }
  }

  /** How many are seen before a place. */
  int before(int place) {
    int count = 0;
    for (int node = place; node > 0; node -= node & -node) {
      count += sums[node];
    }
    return count;
  }

  /** The place of the seen row that has so many before it. */
  int placeOf(int rank) {
    int place = 0;
    int left = rank;
    for (int stride = Integer.highestOneBit(sums.length); stride > 0; stride >>= 1) {
      if (place + stride < sums.length && sums[place + stride] <= left) {
        place += stride;
        left -= sums[place];
      }
    }
    return place;
  }

  /** The last seen place before this one, or -1. */
  int previous(int place) {
    if (place == 0 || sight.seen.get(place - 1)) {
      return place - 1;
    }
    int count = before(place);
    return count == 0 ? -1 : placeOf(count - 1);
  }
}
