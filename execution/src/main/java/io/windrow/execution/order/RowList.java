package io.windrow.execution.order;

import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Tuple;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntComparator;
import java.util.Arrays;
import java.util.stream.IntStream;

/** References to encoded rows, each with a time, an arrival and a tag of the owner's choosing. */
public final class RowList implements Rows {
  private byte[][] data = new byte[16][];
  private int[] offsets = new int[16];
  private long[] times = new long[16];
  private long[] arrivals = new long[16];
  private int[] tags = new int[16];
  private int size;

  public void add(byte[] rows, int at, long time, long arrival, int tag) {
    if (size == offsets.length) {
      grow();
    }
    data[size] = rows;
    offsets[size] = at;
    times[size] = time;
    arrivals[size] = arrival;
    tags[size++] = tag;
  }

  public void add(RowList from, int row) {
    add(from.data[row], from.offsets[row], from.times[row], from.arrivals[row], from.tags[row]);
  }

  private void grow() {
    int capacity = Math.multiplyExact(2, size);
    data = Arrays.copyOf(data, capacity);
    offsets = Arrays.copyOf(offsets, capacity);
    times = Arrays.copyOf(times, capacity);
    arrivals = Arrays.copyOf(arrivals, capacity);
    tags = Arrays.copyOf(tags, capacity);
  }

  /** Empties the list, and lets go of the rows. */
  public void clear() {
    Arrays.fill(data, 0, size, null);
    size = 0;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public byte[] data(int row) {
    return data[row];
  }

  @Override
  public int offset(int row) {
    return offsets[row];
  }

  @Override
  public long time(int row) {
    return times[row];
  }

  @Override
  public long arrival(int row) {
    return arrivals[row];
  }

  @Override
  public int tag(int row) {
    return tags[row];
  }

  public Place place(int row) {
    return new Place(times[row], arrivals[row]);
  }

  @Override
  public void load(int row, Tuple tuple, int slot) {
    tuple.set(slot, data[row], offsets[row]);
  }

  /** A copy in the order of (time, arrival). */
  public RowList sorted() {
    return sorted(
        (a, b) ->
            times[a] != times[b]
                ? Long.compare(times[a], times[b])
                : Long.compare(arrivals[a], arrivals[b]));
  }

  /** A copy in a stable order of row numbers. */
  public RowList sorted(IntComparator order) {
    int[] rows = IntStream.range(0, size).toArray();
    IntArrays.mergeSort(rows, order);
    RowList sorted = new RowList();
    for (int row : rows) {
      sorted.add(this, row);
    }
    return sorted;
  }

  /** A cursor over the list, which must be in the order of (time, arrival). */
  public RowCursor cursor() {
    return new Cursor();
  }

  private final class Cursor implements RowCursor {
    private int row;

    /** The number of rows before the position, with those at it if {@code inclusive}. */
    private int rank(long time, long arrival, boolean inclusive) {
      int low = 0;
      int high = size;
      while (low < high) {
        int middle = (low + high) >>> 1;
        int order =
            times[middle] != time
                ? Long.compare(times[middle], time)
                : Long.compare(arrivals[middle], arrival);
        if (order < 0 || (order == 0 && inclusive)) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      return low;
    }

    @Override
    public boolean seekAtOrBefore(long time, long arrival) {
      row = rank(time, arrival, true);
      return previous();
    }

    @Override
    public boolean seekAtOrAfter(long time, long arrival) {
      row = rank(time, arrival, false);
      return row < size;
    }

    @Override
    public boolean previous() {
      return --row >= 0;
    }

    @Override
    public boolean next() {
      return ++row < size;
    }

    @Override
    public long time() {
      return times[row];
    }

    @Override
    public long arrival() {
      return arrivals[row];
    }

    @Override
    public byte[] data() {
      return data[row];
    }

    @Override
    public int offset() {
      return offsets[row];
    }
  }
}
