package io.windrow.offline.replay;

import io.windrow.core.row.Key;
import io.windrow.execution.order.RowList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** A partition in memory, as one run of rows per key. */
final class KeyRuns {
  private final List<byte[]> blocks = new ArrayList<>();

  /** Where each record is: its block in the high half, its offset in the low. */
  private final LongArrayList records = new LongArrayList();

  private final IntArrayList keyOf = new IntArrayList();
  private final LongArrayList firstOfKey = new LongArrayList();

  /** Open addressing: a key's number plus one, or 0. */
  private int[] table = new int[16];

  private KeyRuns() {}

  /**
   * Gives each key's rows, ordered by time and then as they were added. A row's arrival is its row
   * number and its tag is its input. The list is reused.
   */
  static void forEach(Consumer<Consumer<byte[]>> blocks, Consumer<RowList> action) {
    KeyRuns runs = new KeyRuns();
    blocks.accept(runs::add);
    runs.forEach(action);
  }

  private void add(byte[] block) {
    long high = (long) blocks.size() << Integer.SIZE;
    blocks.add(block);
    for (int at = 0; at < block.length; at = Records.end(block, at)) {
      int bucket = find(block, at);
      if (table[bucket] == 0) {
        firstOfKey.add(high | at);
        table[bucket] = firstOfKey.size();
      }
      records.add(high | at);
      keyOf.add(table[bucket] - 1);
      if (2 * firstOfKey.size() > table.length) {
        rehash();
      }
    }
  }

  private byte[] block(long record) {
    return blocks.get((int) (record >>> Integer.SIZE));
  }

  /** The bucket of the record's key, or the empty one where it belongs. */
  private int find(byte[] block, int at) {
    int from = Records.keyAt(at);
    int to = Records.rowAt(block, at);
    int bucket = Key.hash(block, from, to - from) & (table.length - 1);
    for (; table[bucket] != 0; bucket = (bucket + 1) & (table.length - 1)) {
      long first = firstOfKey.getLong(table[bucket] - 1);
      byte[] other = block(first);
      if (Arrays.equals(
          block, from, to, other, Records.keyAt((int) first), Records.rowAt(other, (int) first))) {
        break;
      }
    }
    return bucket;
  }

  private void rehash() {
    table = new int[4 * table.length];
    for (int key = 0; key < firstOfKey.size(); key++) {
      long first = firstOfKey.getLong(key);
      table[find(block(first), (int) first)] = key + 1;
    }
  }

  private void forEach(Consumer<RowList> action) {
    int[] ends = new int[firstOfKey.size() + 1];
    for (int i = 0; i < keyOf.size(); i++) {
      ends[keyOf.getInt(i) + 1]++;
    }
    for (int key = 1; key < ends.length; key++) {
      ends[key] += ends[key - 1];
    }
    long[] places = new long[records.size()];
    long[] times = new long[places.length];
    for (int i = 0; i < places.length; i++) {
      long record = records.getLong(i);
      int rank = ends[keyOf.getInt(i)]++;
      places[rank] = record;
      times[rank] = Records.time(block(record), (int) record);
    }
    RowList run = new RowList();
    for (int key = 0, from = 0; key < firstOfKey.size(); from = ends[key++]) {
      TimeSort.sort(times, places, from, ends[key]);
      run.clear();
      for (int i = from; i < ends[key]; i++) {
        byte[] block = block(places[i]);
        int at = (int) places[i];
        run.add(
            block,
            Records.rowAt(block, at),
            times[i],
            Records.number(block, at),
            Records.input(block, at));
      }
      action.accept(run);
    }
  }
}
